// SPDX-License-Identifier: GPL-3.0-or-later

// The public code and decoder: they check their arguments, and turn bits into bytes and back.

#include "common/choice.h"
#include "common/parallel.h"
#include "common/require.h"
#include "reed_solomon/word_decoder.h"

#include <gnuradio/mldecode/reed_solomon_code.h>

#include <variant>

namespace gr::mldecode {
namespace {

using any_code = std::variant<reed_solomon, low_rate_reed_solomon>;

any_code code_for(int n, const reed_solomon_parameters& parameters)
{
    if (parameters.parity <= reed_solomon::most_parity)
        return reed_solomon(n, parameters);
    return low_rate_reed_solomon(n, parameters);
}

void unpack(const std::uint8_t* bytes, std::size_t count, std::uint8_t* bits)
{
    static const auto bits_of = [] {
        std::array<std::array<std::uint8_t, 8>, 256> table{};
        for (int byte = 0; byte < 256; ++byte)
            for (int bit = 0; bit < 8; ++bit)
                table[byte][bit] = byte >> (7 - bit) & 1;
        return table;
    }();
    for (std::size_t i = 0; i < count; ++i)
        std::copy_n(bits_of[bytes[i]].begin(), 8, bits + 8 * i);
}

} // namespace

struct reed_solomon_code::tables {
    int n, k, first_root, root_step;
    any_code code;
};

reed_solomon_code::reed_solomon_code(int n, int k, const reed_solomon_settings& settings)
{
    require(n >= 2 && n <= max_length, "n counts bytes, and over GF(256) it must be 2 to 255", n);
    require(k >= 1 && k < n, "k counts the data bytes, so it must be 1 to " + std::to_string(n - 1),
            k);
    const bool is_ccsds = settings.field == reed_solomon_settings().field;
    const int first_root = settings.first_root.value_or(is_ccsds ? 128 - (n - k) / 2 : 1);
    const int root_step = settings.root_step.value_or(is_ccsds ? 11 : 1);
    tables_ = std::make_shared<tables>(
        tables{n, k, first_root, root_step,
               code_for(n, {n - k, settings.field, root_step, first_root, settings.dual_basis})});
}

int reed_solomon_code::n() const
{
    return tables_->n;
}

int reed_solomon_code::k() const
{
    return tables_->k;
}

int reed_solomon_code::first_root() const
{
    return tables_->first_root;
}

int reed_solomon_code::root_step() const
{
    return tables_->root_step;
}

void reed_solomon_code::encode(const std::uint8_t* bits, std::size_t count,
                               std::uint8_t* codewords) const
{
    const std::size_t n = tables_->n;
    const std::size_t k = tables_->k;
    for (std::size_t index = 0; index < count; ++index) {
        stop_if_interrupted();
        std::array<std::uint8_t, max_length> word{};
        for (std::size_t place = 0; place < k; ++place)
            for (int bit = 0; bit < 8; ++bit)
                word[place] = word[place] << 1 | (*bits++ & 1);
        std::visit([&](const auto& code) { code.encode(word.data(), 1); }, tables_->code);
        unpack(word.data(), n, codewords + 8 * n * index);
    }
}

reed_solomon_decoder::reed_solomon_decoder(const reed_solomon_code& code,
                                           const reed_solomon_options& options)
    : tables_(code.tables_), options_(options)
{
    // Days for one word. More would overflow as the trials are shared out.
    constexpr std::int64_t endless = std::int64_t{1} << 40;
    require(options.max_work >= 1, "max_work must be at least 1", options.max_work);
    options_.max_work =
        std::min(options.max_work, choose<std::int64_t>("Reed-Solomon algorithm", options.algorithm,
                                                        {{"auto", endless}, {"hard", 1}}));
}

std::size_t reed_solomon_decoder::decode(const float* soft, std::size_t count, std::uint8_t* bits,
                                         std::uint8_t* codewords,
                                         reed_solomon_report* reports) const
{
    const std::size_t n = tables_->n;
    const std::size_t k = tables_->k;
    std::atomic<std::size_t> failures{0};
    constexpr std::size_t grain = 4;
    parallel_for(count, grain, options_.threads, [&](unsigned, std::size_t begin, std::size_t end) {
        std::vector<std::uint8_t> word;
        for (std::size_t index = begin; index < end; ++index) {
            const reed_solomon_report report = std::visit(
                [&](const auto& code) {
                    return decode_word(code, soft + 8 * n * index, options_.max_work, word);
                },
                tables_->code);
            if (report.failed)
                ++failures;
            unpack(word.data(), k, bits + 8 * k * index);
            if (codewords)
                unpack(word.data(), n, codewords + 8 * n * index);
            if (reports)
                reports[index] = report;
        }
    });
    return failures;
}

} // namespace gr::mldecode
