#include "service/serve.h"

#include <csignal>
#include <iostream>

#include "service/server/server.h"
#include "service/settings/config.h"
#include "service/system/memory.h"
#include "service/system/resources.h"

namespace tessera::service {
namespace {

void greet(const std::string& url, const Config& config) {
  std::cout << "Tessera is listening on " << url << "\nOpen that in a browser, or try:\n  curl "
            << (config.api_key.empty() ? "" : "-H \"Authorization: Bearer $TESSERA_API_KEY\" ")
            << "--data-binary @photo.jpg '" << url << "/v1/compress?quality=80' -o out.jpg"
            << std::endl;
}

int serve(const Arguments& arguments) {
  const Config config = config_from(arguments);
  std::signal(SIGPIPE, SIG_IGN);  // whatever reads the log may go away
  raise_descriptor_limit();
  tune_allocator(config.threads);
  return run_server(config, [&](const std::string& url) { greet(url, config); }) ? 0 : 1;
}

}  // namespace

Command serve_command() { return {"serve", "Run the HTTP service", config_arguments(), serve}; }

}  // namespace tessera::service
