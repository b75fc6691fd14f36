#include "service/cli/fingerprint.h"

#include <fcntl.h>
#include <xxhash.h>

#include <memory>
#include <new>

namespace tessera::service {

Fingerprint fingerprint(ByteSpan bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

Fingerprint combined(std::initializer_list<uint64_t> numbers) {
  return XXH3_64bits(numbers.begin(), numbers.size() * sizeof(uint64_t));
}

Fingerprint fingerprint_file(const std::filesystem::path& path, const File* copy) {
  constexpr size_t kPieceBytes = 1 << 18;
  const File file(path, O_RDONLY, cant_read(path));
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(),
                                                                       XXH3_freeState);
  if (!state) throw std::bad_alloc();
  XXH3_64bits_reset(state.get());
  for (Bytes piece = file.read(kPieceBytes); !piece.empty(); piece = file.read(kPieceBytes)) {
    XXH3_64bits_update(state.get(), piece.data(), piece.size());
    if (copy != nullptr) copy->write(piece);
  }
  return XXH3_64bits_digest(state.get());
}

Fingerprint fingerprint_folder(const std::filesystem::path& path) {
  const std::filesystem::path folder = resolved(path.empty() ? "." : path);
  struct statx status {};
  const bool dated = ::statx(AT_FDCWD, folder.c_str(), 0, STATX_BTIME, &status) == 0 &&
                     (status.stx_mask & STATX_BTIME) != 0;
  const statx_timestamp made = dated ? status.stx_btime : statx_timestamp{};
  return combined({fingerprint(folder.native()), static_cast<uint64_t>(made.tv_sec), made.tv_nsec});
}

}  // namespace tessera::service
