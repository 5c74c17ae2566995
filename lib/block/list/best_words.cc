// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/list/best_words.h"

#include "common/interruption.h"

namespace gr::mldecode::block {

best_words::best_words(const code_tables& code, const reliable_basis& basis)
    : code_(code), basis_(basis)
{
}

void best_words::clear(std::size_t size)
{
    size_ = size;
    limit_ = infinite_metric;
    words_.clear();
}

void best_words::offer(packed_bits flipped)
{
    stop_if_interrupted();
    const int limbs = limbs_for(code_.n);
    packed_bits failed{};
    for (int index = 0; index < basis_.limbs(); ++index) {
        const limb* columns = basis_.plane(index);
        failed[index] = columns[basis_.syndrome_rank()];
        for_each_one(flipped.data(), limbs, [&](int rank) { failed[index] ^= columns[rank]; });
    }
    for_each_one(failed.data(), basis_.limbs(),
                 [&](int check) { flip_bit(flipped.data(), basis_.own_rank(check)); });

    // Always summed in one order, so that a word has the same metric however it was found.
    double metric = 0;
    for_each_one(flipped.data(), limbs, [&](int rank) { metric += basis_.reliability(rank); });
    if (metric >= limit_)
        return;
    words_.insert({metric, flipped});
    if (words_.size() > size_)
        words_.erase(std::prev(words_.end()));
    if (words_.size() == size_)
        limit_ = words_.rbegin()->first;
}

void best_words::visit_each(const received_word& word, const word_visitor& visit)
{
    for (const auto& [metric, flipped] : words_) {
        stop_if_interrupted();
        codeword_ = word.hard;
        for_each_one(flipped.data(), limbs_for(code_.n),
                     [&](int rank) { codeword_[basis_.position(rank)] ^= 1; });
        if (visit(codeword_.data()))
            return;
    }
}

} // namespace gr::mldecode::block
