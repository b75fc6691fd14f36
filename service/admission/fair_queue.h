#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace tessera::service {

// Costs within a factor of about four share a class.
inline int size_class(uint64_t cost) { return static_cast<int>(std::bit_width(cost)) / 2; }

// Self-clocked fair queueing (Golestani, 1994) with a flow for each size class. Every class with
// something waiting gets an equal share of the cost served, so a small item passes any number of
// large ones, and a large one is passed only until small ones have had their share.
template <typename Item>
class FairQueue {
 public:
  struct Entry {
    Item* item;
    int flow;
    uint64_t finish;  // on the queue's own clock
  };

  void push(Item* item, uint64_t cost) {
    const int flow = size_class(cost);
    uint64_t start = clock_;
    for (const Entry& entry : entries_) {
      if (entry.flow == flow) start = std::max(start, entry.finish);
    }
    const auto place = std::find_if(entries_.begin(), entries_.end(), [&](const Entry& entry) {
      return entry.finish > start + cost;
    });
    entries_.insert(place, {item, flow, start + cost});
  }

  // Removes an item whose turn has come.
  void serve(Item* item) {
    for (const Entry& entry : entries_) {
      if (entry.item == item) clock_ = std::max(clock_, entry.finish);
    }
    remove(item);
  }

  void remove(Item* item) {
    std::erase_if(entries_, [&](const Entry& entry) { return entry.item == item; });
  }

  bool empty() const { return entries_.empty(); }
  size_t size() const { return entries_.size(); }
  Item* front() const { return entries_.front().item; }
  Item* back() const { return entries_.back().item; }
  auto begin() const { return entries_.begin(); }
  auto end() const { return entries_.end(); }

 private:
  std::vector<Entry> entries_;  // by finish
  uint64_t clock_ = 0;
};

}  // namespace tessera::service
