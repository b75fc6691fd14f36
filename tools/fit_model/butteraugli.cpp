#include "tools/fit_model/butteraugli.h"

#include <dlfcn.h>

#include <stdexcept>

namespace tessera::fit {
namespace {

// libjxl's JxlPixelFormat.
struct JxlFormat {
  uint32_t channels = 3;
  int sample_type = 2;  // bytes
  int byte_order = 0;
  size_t row_alignment = 0;
};

template <typename Function>
Function* from_libjxl(const char* name) {
  static void* const library = dlopen("libjxl.so.0.7", RTLD_NOW);
  void* function = library == nullptr ? nullptr : dlsym(library, name);
  if (function == nullptr) throw std::runtime_error("Fitting needs libjxl 0.7, as Debian 12 has.");
  return reinterpret_cast<Function*>(function);
}

}  // namespace

Plane butteraugli_map(ImageView original, ImageView decoded) {
  static void* const settings = [] {
    void* made = from_libjxl<void*(const void*)>("JxlButteraugliApiCreate")(nullptr);
    from_libjxl<void(void*, float)>("JxlButteraugliApiSetIntensityTarget")(made, 80);
    from_libjxl<void(void*, float)>("JxlButteraugliApiSetHFAsymmetry")(made, 0.8F);
    return made;
  }();
  using Compute = void*(const void*, uint32_t, uint32_t, const JxlFormat*, const void*, size_t,
                        const JxlFormat*, const void*, size_t);
  const JxlFormat format;
  void* result = from_libjxl<Compute>("JxlButteraugliCompute")(
      settings, original.width, original.height, &format, original.data, original.samples().size(),
      &format, decoded.data, decoded.samples().size());
  if (result == nullptr) throw std::runtime_error("Butteraugli failed.");
  const float* rows = nullptr;
  uint32_t stride = 0;
  from_libjxl<void(const void*, const float**, uint32_t*)>("JxlButteraugliResultGetDistmap")(
      result, &rows, &stride);
  Plane map = Eigen::Map<const Plane>(rows, original.height, stride).leftCols(original.width);
  from_libjxl<void(void*)>("JxlButteraugliResultDestroy")(result);
  return map;
}

}  // namespace tessera::fit
