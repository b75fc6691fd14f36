#pragma once

#include "api/operation.h"
#include "service/cli/fingerprint.h"

namespace tessera::service {

// What a command does to each file.
struct Conversion {
  enum class Kind {
    kCompress,
    kArchive,     // compress, where the files' names must come back too
    kDecompress,  // all that it can open
    kRestore,     // decompress only the .tsr files of a tree
  };

  Kind kind = Kind::kCompress;
  api::Operation operation;
  api::Parameters parameters;
  size_t threads = 1;
  std::string extension = {};      // of the results in a folder, such as ".jpg"
  bool restores_archives = false;  // whose results have the names of their originals instead
  bool copy_others = false;
  bool overwrite = false;
  bool dry_run = false;

  // These follow from the parameters; see weigh_options.
  Fingerprint recipe = 0;
  bool copies_larger = false;  // a photo is copied if its result would be larger
  bool removes_metadata = false;

  bool compresses() const { return kind == Kind::kCompress || kind == Kind::kArchive; }

  api::Job prepare(ByteSpan upload) const {
    return operation.prepare({parameters, upload, {}, threads});
  }

  // Checks the parameters, and fills in what follows from them.
  void weigh_options();
};

// Whether the error says that the file isn't of a kind that the operation or its options take.
bool is_unsuitable(const Error& error);

}  // namespace tessera::service
