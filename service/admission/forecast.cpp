#include "service/admission/forecast.h"

#include <algorithm>
#include <string>
#include <utility>

#include "service/admission/fair_queue.h"

namespace tessera::service {
namespace {

constexpr size_t kJobsRemembered = 5;
// The first jobs of a burst share the cores with its arrival, and find every cache cold.
constexpr size_t kFirstJobs = 3;
constexpr double kFirstJobsSlowness = 2;
// The queue is fair between sizes, so a request waits only for those of about its own cost.
constexpr double kLikeCostRatio = 4;

}  // namespace

struct Forecast::Kind {
  // The median, so that one odd job refuses nobody.
  void remember(double seconds) {
    if (recent.size() == kJobsRemembered) recent.erase(recent.begin());
    recent.push_back(seconds);
    std::vector<double> sorted = recent;
    std::ranges::sort(sorted);
    usual = sorted[(sorted.size() - 1) / 2];
  }

  double cost(double share) const {
    const double seen = recent.empty() && !starts.empty() ? share - starts.back() : usual;
    return recent.size() < kFirstJobs ? seen / kFirstJobsSlowness : seen;
  }

  std::string key;
  std::vector<double> starts;  // of those that are running, in order
  std::vector<double> recent;
  double usual = 0;
};

Forecast::Entry::Entry(Forecast& forecast, std::string_view target, size_t upload_bytes)
    : forecast_(forecast) {
  std::string key(target);
  std::erase_if(key, [](char c) { return c >= '0' && c <= '9'; });
  key += std::to_string(size_class(upload_bytes));
  const auto like = std::ranges::find_if(
      forecast_.entries_, [&](const Entry* other) { return other->kind_->key == key; });
  kind_ = like == forecast_.entries_.end() ? std::make_shared<Kind>() : (*like)->kind_;
  kind_->key = std::move(key);
  forecast_.entries_.push_back(this);
}

Forecast::Entry::~Entry() {
  if (started_) stop_running();
  std::erase(forecast_.entries_, this);
}

void Forecast::Entry::start(Time now) {
  started_ = forecast_.share_at(now);
  kind_->starts.push_back(*started_);
  ++forecast_.running_;
}

void Forecast::Entry::finish(Time now) {
  if (!started_) return;
  kind_->remember(forecast_.share_at(now) - *started_);
  stop_running();
}

void Forecast::Entry::stop_running() {
  kind_->starts.erase(std::ranges::find(kind_->starts, std::exchange(started_, std::nullopt)));
  --forecast_.running_;
}

std::chrono::duration<double> Forecast::Entry::expected_wait(Time now) {
  const double share = forecast_.share_at(now);
  const double own = kind_->cost(share);
  double seconds = 0;
  for (const Entry* other : forecast_.entries_) {
    if (other == this) break;
    const double cost = other->waiting_ ? other->kind_->cost(share) : 0;
    if (cost <= own * kLikeCostRatio && own <= cost * kLikeCostRatio) seconds += cost;
  }
  return std::chrono::duration<double>(seconds);
}

double Forecast::share_at(Time now) {
  const std::chrono::duration<double> passed = now - std::exchange(read_at_, now);
  if (running_ > 0) share_ += passed.count() / running_;
  return share_;
}

}  // namespace tessera::service
