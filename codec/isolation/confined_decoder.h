#pragma once

#include "codec/isolation/child_supply.h"
#include "codec/isolation/messages.h"
#include "tessera/isolation.h"

namespace tessera::isolation {

// Gives each call to a fresh child, unless the file is of a format that is read in this process.
class ConfinedDecoder : public formats::Decoder {
 public:
  // Throws decoder_unavailable unless a child can be confined.
  explicit ConfinedDecoder(IsolationSettings settings);

  formats::PhotoInfo probe(ByteSpan file, const ImageLimits& limits) const override;
  formats::Metadata read_metadata(ByteSpan file, const ImageLimits& limits) const override;
  formats::Picture decode(ByteSpan file, const formats::DecodeSettings& settings,
                          const Executor& executor) const override;

 private:
  using AnswerReader = std::function<void(Source&)>;

  FreshChild take_child() const;
  Call header_call(Job job, ByteSpan file, const ImageLimits& limits) const;
  void ask(const Call& call, ByteSpan file, const AnswerReader& read_answer,
           const Executor& executor = {}, EarlyRows* rows = nullptr) const;
  Error failure(ByteSpan file, std::string_view cause, const std::string& what) const;

  IsolationSettings settings_;
  mutable ChildSupply children_;
};

}  // namespace tessera::isolation
