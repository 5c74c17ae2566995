// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/crc_aided/list_decoder.h"

#include "block/crc_aided/packet_list.h"
#include "common/erased_frame.h"
#include "common/interruption.h"
#include "soft/clip.h"

#include <algorithm>
#include <set>

namespace gr::mldecode::block {
namespace {

// A word that is this much less likely than another contradicts one more certain bit.
constexpr double impossible = certain / 2.0;

} // namespace

list_decoder::list_decoder(const code_tables& code, lister_pointer lister, int size, double clip)
    : code_(code), lister_(std::move(lister)), size_(size), clip_(clip), clipped_(code.n),
      word_{std::vector<float>(code.n), bit_vector(code.n)}, codeword_(code.n)
{
}

void list_decoder::load(const float* soft)
{
    stop_if_interrupted();
    if (clip_ != no_clip)
        clip_floats(soft, code_.n, clip_, clipped_.data());
    receive(clip_ != no_clip ? clipped_.data() : soft, word_);
}

const std::uint8_t* list_decoder::codeword_of(const std::uint8_t* bits)
{
    packed_bits packed;
    code_.generator.sum_rows(bits, code_.k, packed.data());
    unpack(packed.data(), code_.n, codeword_.data());
    return codeword_.data();
}

list_decoder::listed_word list_decoder::listed(const std::uint8_t* codeword) const
{
    listed_word found{0, bit_vector(code_.k)};
    for (int position = 0; position < code_.n; ++position)
        found.metric += word_.reliability[position] *
                        static_cast<float>(codeword[position] ^ word_.hard[position]);
    code_.message_of(codeword, found.bits.data());
    return found;
}

// The lister's words and the decoder's `answer` in order, and that first among equals.
verdict list_decoder::list_beside(const std::uint8_t* answer, list_length length,
                                  std::vector<listed_word>& words)
{
    words = {listed(codeword_of(answer))};
    const verdict outcome = lister_->list(word_, size_, length, [&](const std::uint8_t* codeword) {
        if (listed_word found = listed(codeword); found.bits != words[0].bits)
            words.push_back(std::move(found));
        return false;
    });
    std::stable_sort(words.begin(), words.end(),
                     [](const auto& one, const auto& other) { return one.metric < other.metric; });
    words.resize(std::min<std::size_t>(words.size(), size_));
    return outcome;
}

double list_decoder::correlation(const std::uint8_t* codeword) const
{
    double sum = 0;
    for (int position = 0; position < code_.n; ++position) {
        const float magnitude = word_.reliability[position];
        const bool agrees = codeword[position] == word_.hard[position];
        if (magnitude < certain)
            sum += agrees ? magnitude : -magnitude;
        else if (!agrees)
            return -infinite_metric;
    }
    return sum;
}

verdict list_decoder::list(const float* soft, std::uint8_t* bits, double* metrics)
{
    load(soft);
    std::vector<listed_word> words;
    const verdict outcome = list_beside(bits, list_length::whole, words);
    for (std::size_t rank = 0; rank < static_cast<std::size_t>(size_); ++rank) {
        stop_if_interrupted();
        const bit_vector& row = words[std::min(rank, words.size() - 1)].bits;
        std::copy(row.begin(), row.end(), bits + rank * code_.k);
        if (metrics)
            metrics[rank] =
                rank < words.size() ? correlation(codeword_of(row.data())) : -infinite_metric;
    }
    return outcome;
}

bool list_decoder::passes(const crc_code& crc, const float* soft, const std::uint8_t* bits,
                          std::size_t words)
{
    const std::size_t count = words * code_.k;
    descrambled_.assign(bits, bits + count);
    crc.scramble(descrambled_.data(), count);
    return crc.syndrome(descrambled_.data(), count) == 0 &&
           !is_erased_frame(soft, words * code_.n, bits, count);
}

crc_result list_decoder::rescue(const crc_code& crc, const float* soft, std::size_t words,
                                verdict& first, std::uint8_t* bits)
{
    if (size_ == 1 || is_erased_frame(soft, words * code_.n, bits, words * code_.k))
        return {first.work, first.certified, false, 0};
    const crc_result found =
        words == 1 ? search_word(crc, soft, first, bits) : search_packet(crc, soft, words, bits);
    return {first.work + found.work, found.crc_ok ? found.certified : first.certified, found.crc_ok,
            found.rank};
}

crc_result list_decoder::check(const crc_code& crc, const float* soft, std::size_t words,
                               verdict first, std::uint8_t* bits)
{
    const crc_result result = passes(crc, soft, bits, words)
                                  ? crc_result{first.work, first.certified, true, 0}
                                  : rescue(crc, soft, words, first, bits);
    crc.scramble(bits, words * code_.k);
    return result;
}

void list_decoder::check_word(const crc_code& crc, const float* soft, std::uint8_t* bits,
                              std::uint8_t* codeword, block_word_report& report)
{
    report.crc_ok = passes(crc, soft, bits, 1);
    report.rank = 0;
    if (!report.crc_ok) {
        verdict first{report.work, report.certified, report.cut_short};
        const crc_result result = rescue(crc, soft, 1, first, bits);
        report.work = result.work;
        report.cut_short = first.cut_short;
        if (result.crc_ok) {
            report = report_on(word_, {result.work, result.certified}, codeword_of(bits));
            report.crc_ok = true;
            report.rank = static_cast<std::int32_t>(result.rank);
            if (codeword)
                std::copy(codeword_.begin(), codeword_.end(), codeword);
        }
    }
    // A word that passes is what the search was for.
    report.cut_short &= !report.crc_ok;
    crc.scramble(bits, code_.k);
}

crc_result list_decoder::search_word(const crc_code& crc, const float* soft, verdict& first,
                                     std::uint8_t* bits)
{
    load(soft);
    const listed_word answer = listed(codeword_of(bits));
    std::set<std::pair<double, bit_vector>> failed{{answer.metric, answer.bits}};
    crc_result result;
    const verdict outcome = lister_->search(word_, size_, [&](const std::uint8_t* codeword) {
        listed_word found = listed(codeword);
        if (found.metric - answer.metric < impossible && passes(crc, soft, found.bits.data(), 1)) {
            // A word that ties with one that failed ranks behind it.
            const auto ahead = std::count_if(failed.begin(), failed.end(), [&](const auto& other) {
                return other.first <= found.metric;
            });
            if (ahead < size_) {
                std::copy(found.bits.begin(), found.bits.end(), bits);
                result = {0, false, true, ahead};
                return true;
            }
        }
        failed.emplace(found.metric, std::move(found.bits));
        return false;
    });
    first.cut_short |= outcome.cut_short;
    return {outcome.work, outcome.certified, result.crc_ok, result.rank};
}

crc_result list_decoder::search_packet(const crc_code& crc, const float* soft, std::size_t words,
                                       std::uint8_t* bits)
{
    const std::size_t k = code_.k;
    const std::vector<std::uint64_t> flip_syndromes = crc.flip_syndromes(words * k);
    bit_vector frame(bits, bits + words * k);
    packet_list packets(size_);
    crc_result result;
    std::vector<listed_word> choices;
    for (std::size_t index = 0; index < words; ++index) {
        load(soft + index * code_.n);
        const verdict outcome =
            list_beside(bits + index * k, list_length::within_max_work, choices);
        result.work += outcome.work;
        result.certified &= outcome.certified;

        const listed_word& best = choices[0];
        std::copy(best.bits.begin(), best.bits.end(), &frame[index * k]);
        std::vector<word_change> changes;
        for (std::size_t rank = 1; rank < choices.size(); ++rank) {
            word_change change{choices[rank].metric - best.metric, 0, index * k,
                               std::move(choices[rank].bits)};
            if (change.metric >= impossible)
                break;
            for (std::size_t bit = 0; bit < k; ++bit)
                if (change.bits[bit] != best.bits[bit])
                    change.syndrome ^= flip_syndromes[index * k + bit];
            changes.push_back(std::move(change));
        }
        packets.add_word(changes);
    }

    descrambled_ = frame;
    crc.scramble(descrambled_.data(), frame.size());
    const auto rank =
        packets.apply_first_with(crc.syndrome(descrambled_.data(), frame.size()), frame.data());
    if (rank && passes(crc, soft, frame.data(), words)) {
        std::copy(frame.begin(), frame.end(), bits);
        result.crc_ok = true;
        result.rank = *rank;
    }
    return result;
}

} // namespace gr::mldecode::block
