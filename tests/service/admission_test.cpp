#include "service/admission/admission.h"

#include <gtest/gtest.h>

#include <list>
#include <random>

namespace tessera::service {
namespace {

using Verdict = Ticket::Verdict;
constexpr size_t kMega = 1 << 20;

class AdmissionTest : public ::testing::Test {
 protected:
  Ticket& upload(size_t bytes) {
    Ticket& ticket = tickets_.emplace_back(admission_, [] {});
    ticket.ask_for_upload(bytes);
    return ticket;
  }

  Ticket& job(size_t memory, size_t upload_bytes = 1000) {
    Ticket& ticket = upload(upload_bytes);
    EXPECT_EQ(ticket.verdict(), Verdict::kGranted);
    ticket.ask_to_run(memory, memory / 4);
    return ticket;
  }

  void finish(const Ticket& ticket) {
    tickets_.remove_if([&](const Ticket& other) { return &other == &ticket; });
  }

  Admission admission_{{.budget = 400 * kMega, .workers = 2, .max_waiting = 20}};
  std::list<Ticket> tickets_;
};

TEST_F(AdmissionTest, AJobWaitsUntilItsMemoryIsFree) {
  const Ticket& first = job(300 * kMega);
  const Ticket& second = job(300 * kMega);
  EXPECT_EQ(first.verdict(), Verdict::kGranted);
  EXPECT_EQ(second.verdict(), Verdict::kWaiting);
  finish(first);
  EXPECT_EQ(second.verdict(), Verdict::kGranted);
}

TEST_F(AdmissionTest, AnUnsentReplyHoldsMemoryButNoWorker) {
  Ticket& first = job(300 * kMega);
  first.keep_only_reply(200 * kMega);
  EXPECT_EQ(admission_.running(), 0U);
  EXPECT_EQ(admission_.held(), 200 * kMega);
  EXPECT_EQ(job(300 * kMega).verdict(), Verdict::kWaiting);
}

TEST_F(AdmissionTest, AThumbnailPassesLargeJobsAndNeedsNoWorker) {
  for (int i = 0; i < 10; ++i) job(150 * kMega);
  const Ticket& thumbnail = job(2 * kMega);
  EXPECT_EQ(thumbnail.verdict(), Verdict::kGranted);
  EXPECT_TRUE(thumbnail.express());
  EXPECT_EQ(job(2 * kMega).verdict(), Verdict::kWaiting) << "there is one express thread";
}

TEST_F(AdmissionTest, AStreamOfSmallJobsDoesNotStarveALargeOne) {
  std::list<Ticket*> small = {&job(30 * kMega), &job(30 * kMega)};
  const Ticket& large = job(390 * kMega);
  int served = 0;
  for (; large.verdict() == Verdict::kWaiting && served < 100; ++served) {
    small.push_back(&job(30 * kMega));
    ASSERT_EQ(small.front()->verdict(), Verdict::kGranted);
    finish(*small.front());
    small.pop_front();
  }
  EXPECT_LE(served, 390 / 30 + 3);
}

TEST_F(AdmissionTest, AFullQueueShedsItsLargestRatherThanItsNewest) {
  for (int i = 0; i < 22; ++i) job(100 * kMega);
  job(kMega);
  const Ticket& last_large = *std::prev(tickets_.end(), 2);
  EXPECT_EQ(job(kMega).verdict(), Verdict::kWaiting);
  EXPECT_EQ(last_large.verdict(), Verdict::kShed);
}

TEST_F(AdmissionTest, SlowUploadsDoNotKeepOthersFromBeingRead) {
  for (int i = 0; i < 5; ++i) upload(10 * kMega);
  const Ticket& next = upload(10 * kMega);
  EXPECT_EQ(next.verdict(), Verdict::kWaiting);
  tickets_.front().set_slow(true);
  EXPECT_EQ(next.verdict(), Verdict::kGranted);
}

TEST_F(AdmissionTest, BriskUploadsThatQueueHoldLittleAndKeepNoSmallOneOut) {
  for (int i = 0; i < 5; ++i) upload(10 * kMega);
  for (int i = 0; i < 18; ++i) {
    Ticket& ticket = tickets_.emplace_back(admission_, [] {});
    ticket.ask_to_open(kMega, 10 * kMega);
    if (ticket.verdict() == Verdict::kGranted) ticket.ask_for_upload(10 * kMega);
    EXPECT_EQ(ticket.verdict(), Verdict::kWaiting);
  }
  EXPECT_LE(admission_.held(), (50 + 400 / 32 + 1) * kMega);
  EXPECT_EQ(upload(kMega / 10).verdict(), Verdict::kGranted);
}

TEST_F(AdmissionTest, SlowUploadsBeyondTheBudgetStayInTheirShareAndAllEnd) {
  constexpr size_t kLength = 14 * kMega;
  std::list<Ticket*> phones;
  for (int i = 0; i < 90; ++i) {
    phones.push_back(&upload(kMega / 4));
    phones.back()->set_slow(true);
  }
  int rounds = 0;
  for (; !phones.empty() && rounds < 2000; ++rounds) {
    phones.remove_if([&](Ticket* phone) {
      if (phone->verdict() != Verdict::kGranted) return false;
      const size_t remaining = kLength - phone->upload_bytes();
      if (remaining > 0) phone->ask_for_step(phone->upload_bytes() + kMega / 4, remaining);
      if (remaining == 0) finish(*phone);
      return remaining == 0;
    });
    ASSERT_LE(admission_.held(), 150 * kMega);
    const Ticket& ordinary = job(200 * kMega, 4 * kMega);
    ASSERT_EQ(ordinary.verdict(), Verdict::kGranted);
    finish(ordinary);
  }
  EXPECT_LT(rounds, 90 * 56 / 9) << "at least nine go on at a time";
}

TEST_F(AdmissionTest, LaggingRepliesGiveWayOnlyBeyondTheirShare) {
  std::vector<Ticket*> replies;
  for (const size_t megabytes : {60, 100, 90, 80}) {
    Ticket& reply = *replies.emplace_back(&job(kMega));
    reply.keep_only_reply(megabytes * kMega);
    reply.set_slow(true);
    reply.note_progress({megabytes * kMega, megabytes != 100});
  }
  const auto shed = [&] { return std::ranges::count(replies, Verdict::kShed, &Ticket::verdict); };
  const Ticket& waiter = job(100 * kMega);
  EXPECT_EQ(shed(), 0);
  waiter.press();
  waiter.press();
  EXPECT_EQ(shed(), 1);
  EXPECT_EQ(replies[2]->verdict(), Verdict::kShed) << "the largest that lags";
  finish(*replies[1]);
  replies.erase(replies.begin() + 1);
  job(390 * kMega).press();
  EXPECT_EQ(shed(), 1);
}

TEST_F(AdmissionTest, TheYoungestGivesWayWhenAllWaitForEachOther) {
  Ticket& older = upload(20 * kMega);
  Ticket& younger = upload(20 * kMega);
  older.ask_to_run(370 * kMega, 0);
  younger.ask_to_run(370 * kMega, 0);
  EXPECT_EQ(younger.verdict(), Verdict::kShed);
  finish(younger);
  EXPECT_EQ(older.verdict(), Verdict::kGranted);
}

// Takes a request through upload, growth, job and reply, with sizes of every order of magnitude.
struct RandomRequest {
  explicit RandomRequest(Admission& admission) : ticket(admission, [] {}) {}

  // False when it is over.
  bool step(std::mt19937& random, size_t budget) {
    if (ticket.verdict() != Verdict::kGranted) return ticket.verdict() == Verdict::kWaiting;
    const size_t room = budget - ticket.upload_bytes();
    const size_t bytes = 1 + (random() % room >> random() % 12);
    const size_t more = ticket.upload_bytes() + 1 + bytes / 4;
    const bool slow = stage != 2 && random() % 2 == 0;
    ticket.set_slow(slow);
    if (stage == 0) ticket.ask_to_open(1 + bytes / 64, more);
    if (stage == 1 && !slow) ticket.ask_for_upload(more);
    if (stage == 1 && slow) ticket.ask_for_step(more, bytes);
    if (stage == 2) ticket.ask_to_run(working = bytes, bytes);
    if (stage == 3) ticket.keep_only_reply(working / 2);
    if (slow) ticket.note_progress({bytes, random() % 2 == 0});
    ticket.press();
    return ++stage < 5;
  }

  Ticket ticket;
  int stage = 0;
  size_t working = 0;
};

TEST_F(AdmissionTest, NeverExceedsTheBudgetAndNeverSticks) {
  std::mt19937 random(1);
  std::list<RandomRequest> requests;
  const auto can_move = [](const RandomRequest& request) {
    return request.ticket.verdict() != Verdict::kWaiting;
  };
  for (int step = 0; step < 100'000 || !requests.empty(); ++step) {
    if (step < 100'000 && (requests.empty() || (requests.size() < 50 && random() % 8 == 0))) {
      requests.emplace_back(admission_);
    }
    ASSERT_TRUE(std::any_of(requests.begin(), requests.end(), can_move)) << "step " << step;
    const auto request = std::next(requests.begin(), random() % requests.size());
    if (!request->step(random, admission_.budget())) requests.erase(request);
    ASSERT_LE(admission_.held(), admission_.budget());
    ASSERT_LE(admission_.running(), 3U);
  }
  EXPECT_EQ(admission_.held(), 0U);
  EXPECT_EQ(admission_.waiting(), 0U);
}

}  // namespace
}  // namespace tessera::service
