#include "service/admission/forecast.h"

#include <gtest/gtest.h>

#include <list>

namespace tessera::service {
namespace {

class ForecastTest : public ::testing::Test {
 protected:
  static Forecast::Time at(int milliseconds) {
    return Forecast::Time(std::chrono::milliseconds(milliseconds));
  }

  Forecast::Entry& request(std::string_view target = "/?effort=max", size_t bytes = 3'000'000) {
    return entries_.emplace_back(forecast_, target, bytes);
  }

  void queue(int count, std::string_view target = "/?effort=max") {
    for (int i = 0; i < count; ++i) request(target).set_waiting(true);
  }

  void run(int from, int to, std::string_view target = "/?effort=max") {
    Forecast::Entry& job = request(target);
    job.start(at(from));
    job.finish(at(to));
  }

  Forecast forecast_;
  std::list<Forecast::Entry> entries_;
};

TEST_F(ForecastTest, ARunningJobsAgeCountsUntilOneHasFinished) {
  request().start(at(0));
  request().start(at(0));
  queue(40);
  Forecast::Entry& last = request();
  queue(100);
  EXPECT_EQ(last.expected_wait(at(0)).count(), 0);
  EXPECT_NEAR(last.expected_wait(at(1000)).count(), 10, 1e-9)
      << "two are served at a time, and later ones may take half as long";
}

TEST_F(ForecastTest, OneOddJobDoesNotCount) {
  run(0, 100);
  run(100, 60'100);
  run(60'100, 60'200);
  queue(50);
  EXPECT_NEAR(request().expected_wait(at(60'200)).count(), 5, 1e-9);
}

TEST_F(ForecastTest, ASlowFirstJobRefusesNobodyWhoCouldBeServed) {
  run(0, 2000);
  queue(10);
  Forecast::Entry& last = request();
  EXPECT_NEAR(last.expected_wait(at(2000)).count(), 10, 1e-9);
  run(2000, 3000);
  run(3000, 4000);
  EXPECT_NEAR(last.expected_wait(at(4000)).count(), 10, 1e-9);
}

TEST_F(ForecastTest, ARequestWaitsOnlyForThoseOfLikeCost) {
  run(0, 2000, "/?quality=70");
  run(2000, 2020, "/?width=256");
  run(2020, 3020, "/?effort=max");
  queue(10, "/?quality=85");
  EXPECT_NEAR(request("/?quality=9").expected_wait(at(4000)).count(), 10, 1e-9);
  EXPECT_NEAR(request("/?effort=max").expected_wait(at(4000)).count(), 10, 1e-9);
  EXPECT_EQ(request("/?width=64").expected_wait(at(4000)).count(), 0);
  EXPECT_EQ(request("/?quality=70", 50'000).expected_wait(at(4000)).count(), 0);
}

TEST_F(ForecastTest, AKindIsForgottenWithItsLastRequest) {
  run(0, 60'000);
  request().start(at(60'000));
  entries_.clear();
  queue(10);
  EXPECT_EQ(request().expected_wait(at(70'000)).count(), 0);
}

}  // namespace
}  // namespace tessera::service
