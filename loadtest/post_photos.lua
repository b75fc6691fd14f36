-- For wrk: posts the files named after "--" in turn, and ends with one line of JSON.

local threads, requests, turn = {}, {}, 0
statuses, pixels = {}, 0

function setup(thread) threads[#threads + 1] = thread end

function init(files)
  local key = os.getenv("TESSERA_API_KEY")
  if key then wrk.headers["Authorization"] = "Bearer " .. key end
  for i, name in ipairs(files) do
    local file = assert(io.open(name, "rb"))
    requests[i] = wrk.format("POST", nil, nil, file:read("*a"))
    file:close()
  end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end

function response(status, headers)
  statuses[tostring(status)] = (statuses[tostring(status)] or 0) + 1
  -- HAProxy writes header names in lower case.
  local report = headers["Tessera-Metrics"] or headers["tessera-metrics"] or ""
  local width, height = report:match('"input":{[^}]-"width":(%d+),"height":(%d+)')
  if width then pixels = pixels + width * height end
end

function done(summary, latency)
  local counts, errors = {}, summary.errors
  for status, count in pairs(threads[1]:get("statuses")) do
    counts[#counts + 1] = string.format('"%s":%d', status, count)
  end
  print(string.format(
    '{"seconds":%f,"statuses":{%s},"pixels":%.0f,"socket_errors":%d,"p50":%f,"p95":%f,"p99":%f}',
    summary.duration / 1e6, table.concat(counts, ","), threads[1]:get("pixels"),
    errors.connect + errors.read + errors.write + errors.timeout,
    latency:percentile(50) / 1e3, latency:percentile(95) / 1e3, latency:percentile(99) / 1e3))
end
