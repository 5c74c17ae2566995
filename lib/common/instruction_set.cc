// SPDX-License-Identifier: GPL-3.0-or-later

// Chooses the target that Highway dispatches to.

#include <gnuradio/mldecode/instruction_set.h>

#include <hwy/targets.h>

#include <cstdint>
#include <cstdlib>
#include <stdexcept>

namespace gr::mldecode {
namespace {

struct named_target {
    std::string name;
    std::int64_t targets;
};

#ifdef HWY_NEON_WITHOUT_AES
constexpr std::int64_t neon_target = HWY_NEON_WITHOUT_AES;
#else
constexpr std::int64_t neon_target = HWY_NEON;
#endif

#ifndef HWY_COMPILE_ONLY_STATIC
static_assert((HWY_TARGETS & HWY_SCALAR) != 0, "every processor needs a target that it can run");
#endif

std::vector<named_target> runnable_targets()
{
#if HWY_ARCH_ARM_A64
    // Every such processor has NEON. Highway 1.0 would also ask for AES, which no kernel here uses
    // and a Raspberry Pi 3 or 4 lacks.
    const std::int64_t runnable = HWY_TARGETS;
#else
    const std::int64_t runnable = (hwy::SupportedTargets() | HWY_SCALAR) & HWY_TARGETS;
#endif
    std::vector<named_target> found;
    for (const named_target& known :
         {named_target{"avx512", HWY_AVX3}, named_target{"avx2", HWY_AVX2},
          named_target{"sse4", HWY_SSE4}, named_target{"neon", neon_target},
          named_target{"scalar", HWY_SCALAR}})
        if (known.targets & runnable)
            found.push_back({known.name, known.targets & runnable});
    return found;
}

class selection
{
public:
    // Runs as the library loads, where an exception would end the process without a word.
    selection() : runnable_(runnable_targets())
    {
        const char* forced = std::getenv("MLDECODE_ISA");
        try {
            select(forced && *forced ? forced : runnable_.front().name);
        } catch (const std::invalid_argument& error) {
            environment_error_ = std::string("MLDECODE_ISA: ") + error.what();
        }
    }

    void select(const std::string& name)
    {
        std::string choices;
        for (const named_target& target : runnable_) {
            if (target.name == name) {
                hwy::SetSupportedTargetsForTest(target.targets);
                hwy::GetChosenTarget().Update(target.targets);
                name_ = name;
                environment_error_.clear();
                return;
            }
            choices += (choices.empty() ? "" : ", ") + target.name;
        }
        throw std::invalid_argument("this processor has no instruction set '" + name +
                                    "'; choose from " + choices);
    }

    const std::string& name() const
    {
        if (!environment_error_.empty())
            throw std::invalid_argument(environment_error_);
        return name_;
    }

    const std::vector<named_target>& runnable() const { return runnable_; }

private:
    std::vector<named_target> runnable_;
    std::string name_;
    std::string environment_error_;
};

selection current;

} // namespace

std::vector<std::string> instruction_sets()
{
    std::vector<std::string> names;
    names.reserve(current.runnable().size());
    for (const named_target& target : current.runnable())
        names.push_back(target.name);
    return names;
}

std::string instruction_set()
{
    return current.name();
}

void set_instruction_set(const std::string& name)
{
    current.select(name);
}

} // namespace gr::mldecode
