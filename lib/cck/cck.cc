// SPDX-License-Identifier: GPL-3.0-or-later

// The public CCK encoder and decoder: options, the differential phase and the totals.

#include <gnuradio/mldecode/cck.h>

#include "cck/demodulators.h"
#include "common/interruption.h"
#include "common/parallel.h"
#include "common/text.h"

#include <cstring>
#include <mutex>
#include <stdexcept>
#include <utility>

namespace gr::mldecode {
namespace {

using namespace cck;

constexpr auto unpacked_bytes = [] {
    std::array<std::array<std::uint8_t, 8>, 256> table{};
    for (unsigned byte = 0; byte < table.size(); ++byte)
        for (unsigned bit = 0; bit < 8; ++bit)
            table[byte][bit] = byte >> bit & 1;
    return table;
}();

// The reference of each symbol comes from the word before, so that the first loop is vectorised.
template <code_rate Rate>
void write_bits(const codeword* words, std::size_t symbols, phase_reference& reference,
                std::uint8_t* bits)
{
    tile packed;
    const bool odd = reference.odd;
    packed[0] = reference.decode(words[0], Rate);
    for (std::size_t i = 1; i < symbols; ++i) {
        phase_reference before{words[i - 1], odd != static_cast<bool>(i & 1)};
        packed[i] = before.decode(words[i], Rate);
    }
    reference = {words[symbols - 1] & 3U, odd != static_cast<bool>(symbols & 1)};
    for (std::size_t i = 0; i < symbols; ++i)
        std::memcpy(bits + i * bits_of(Rate), unpacked_bytes[packed[i]].data(), bits_of(Rate));
}

class decoder final : public cck_decoder
{
public:
    explicit decoder(const cck_options& options)
    {
        rule_.rate = static_cast<code_rate>(cck_bits_per_symbol(options.rate));
        set_algorithm(options.algorithm);
        set_threshold(options.threshold);
    }

    cck_totals decode(const complex* chips, std::size_t symbols, std::uint8_t* bits) override
    {
        cck_totals totals;
        tile words, verdicts;
        for (std::size_t first = 0; first < symbols; first += tile_symbols) {
            const std::size_t count = std::min(tile_symbols, symbols - first);
            decide(chips + first * symbol_chips, count, rule_, words, verdicts);
            totals += deliver(words.data(), verdicts.data(), count, reference_,
                              bits + first * bits_of(rule_.rate));
        }
        return totals;
    }

    void decode_packets(const complex* chips, std::size_t packets, std::size_t symbols,
                        std::uint8_t* bits, cck_totals* totals, unsigned threads) const override
    {
        std::fill_n(totals, packets, cck_totals{});
        std::mutex shared_totals;
        const auto piece = [&](unsigned, std::size_t begin, std::size_t end) {
            const auto report = [&](std::size_t packet, const cck_totals& part) {
                std::unique_lock lock(shared_totals, std::defer_lock);
                if (part.symbols != static_cast<std::int64_t>(symbols))
                    lock.lock();
                totals[packet] += part;
            };
            decode_piece(chips, begin, end, symbols, bits, report);
        };
        parallel_for(packets * symbols, 64 * tile_symbols, threads, piece);
    }

    void restart() override { reference_ = {}; }

    void set_algorithm(const std::string& name) override { rule_.method = algorithm_named(name); }

    void set_threshold(double threshold) override
    {
        rule_.threshold = checked_threshold(threshold);
    }

private:
    cck_totals deliver(const codeword* words, const std::uint8_t* verdicts, std::size_t symbols,
                       phase_reference& reference, std::uint8_t* bits) const
    {
        if (rule_.rate == code_rate::full)
            write_bits<code_rate::full>(words, symbols, reference, bits);
        else
            write_bits<code_rate::half>(words, symbols, reference, bits);

        std::uint16_t proven = 0, fallbacks = 0;
        for (std::size_t i = 0; i < symbols; ++i) {
            proven += verdicts[i] & verdict::proven;
            fallbacks += (verdicts[i] & verdict::fell_back) != 0;
        }
        const auto count = static_cast<std::int64_t>(symbols);
        return {count, work_of(rule_, count, fallbacks), fallbacks, count - proven};
    }

    // Tiles run across the packets' bounds, so that short packets fill the vectors too.
    template <class Report>
    void decode_piece(const complex* chips, std::size_t begin, std::size_t end,
                      std::size_t packet_symbols, std::uint8_t* bits, const Report& report) const
    {
        tile words, verdicts;
        std::size_t packet = begin / packet_symbols, place = begin % packet_symbols;
        phase_reference reference;
        if (place > 0) {
            decide(chips + (begin - 1) * symbol_chips, 1, rule_, words, verdicts);
            reference = {words[0] & 3U, place % 2 == 1};
        }
        cck_totals part;
        for (std::size_t first = begin; first < end; first += tile_symbols) {
            const std::size_t count = std::min(tile_symbols, end - first);
            decide(chips + first * symbol_chips, count, rule_, words, verdicts);
            for (std::size_t done = 0; done < count;) {
                const std::size_t run = std::min(count - done, packet_symbols - place);
                part += deliver(&words[done], &verdicts[done], run, reference,
                                bits + (first + done) * bits_of(rule_.rate));
                done += run;
                place += run;
                if (place == packet_symbols) {
                    report(packet++, std::exchange(part, {}));
                    place = 0;
                    reference = {};
                }
            }
        }
        if (part.symbols > 0)
            report(packet, part);
    }

    decision_rule rule_;
    phase_reference reference_;
};

} // namespace

int cck_bits_per_symbol(double rate)
{
    if (rate != 11 && rate != 5.5)
        throw std::invalid_argument("CCK's rate is 11 or 5.5 (Mb/s), not " + text(rate));
    return bits_of(rate == 11 ? code_rate::full : code_rate::half);
}

cck_encoder::cck_encoder(double rate) : bits_per_symbol_(cck_bits_per_symbol(rate)) {}

void cck_encoder::encode(const std::uint8_t* bits, std::size_t symbols, complex* chips)
{
    phase_reference reference{phase_, odd_};
    for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
        stop_if_interrupted(symbol);
        unsigned packed = 0;
        for (int bit = 0; bit < bits_per_symbol_; ++bit)
            packed |= (*bits++ & 1U) << bit;
        const codeword word = reference.encode(packed, static_cast<code_rate>(bits_per_symbol_));
        for (int chip = 0; chip < symbol_chips; ++chip)
            *chips++ = chip_of(word, chip);
    }
    phase_ = reference.phase;
    odd_ = reference.odd;
}

void cck_encoder::restart()
{
    phase_ = 0;
    odd_ = false;
}

std::unique_ptr<cck_decoder> cck_decoder::make(const cck_options& options)
{
    return std::make_unique<decoder>(options);
}

} // namespace gr::mldecode
