// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/simd.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/simd.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

namespace gr::coopnet::HWY_NAMESPACE {
int64_t running_target() { return HWY_TARGET; }
} // namespace gr::coopnet::HWY_NAMESPACE

#if HWY_ONCE
namespace gr::coopnet {
namespace {

std::string lower_case(std::string text)
{
    std::transform(text.begin(), text.end(), text.begin(),
                   [](unsigned char letter) { return std::tolower(letter); });
    return text;
}

bool apply_cap()
{
    const char* setting = std::getenv("COOPNET_SIMD");
    const std::string cap = lower_case(setting != nullptr ? setting : "");
    if (cap.empty()) {
        return true;
    }
    require_choice("COOPNET_SIMD", cap, {"scalar", "avx2", "avx512"});
    // Highway gives better targets lower bits.
    if (cap == "scalar") {
        hwy::DisableTargets(HWY_EMU128 - 1);
    } else if (cap == "avx2") {
        hwy::DisableTargets(HWY_AVX2 - 1);
    }
    // Highway 1.0.3 would otherwise choose again from the targets before the cap.
    hwy::GetChosenTarget().Update(hwy::SupportedTargets());
    return true;
}

} // namespace

HWY_EXPORT(running_target);

void select_simd() { [[maybe_unused]] static const bool applied = apply_cap(); }

std::string simd_target()
{
    select_simd();
    const int64_t target = HWY_DYNAMIC_DISPATCH(running_target)();
    if (target <= HWY_AVX3) {
        return "avx512";
    }
    return target >= HWY_EMU128 ? "scalar" : lower_case(hwy::TargetName(target));
}

} // namespace gr::coopnet
#endif
