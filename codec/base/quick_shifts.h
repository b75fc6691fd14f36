#pragma once

namespace tessera {

#ifdef __x86_64__
template <typename Work>
[[gnu::target("bmi,bmi2"), gnu::flatten]] void run_with_bmi(const Work& work) {
  work();
}
#endif

// Runs `work`, compiled for BMI2 if the processor has it. Without that, x86 can shift only by the
// count in one register, and code that reads or packs bits spends much of its time filling it.
template <typename Work>
void with_quick_shifts(const Work& work) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2")) return run_with_bmi(work);
#endif
  work();
}

}  // namespace tessera
