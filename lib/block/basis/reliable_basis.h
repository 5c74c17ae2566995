// SPDX-License-Identifier: GPL-3.0-or-later

// Sorts a word by reliability, and reduces the parity-check matrix on its least reliable bits.
//
// The other k bits, the most reliable independent ones, are the basis: any choice of hard decisions
// to flip among them leads to one codeword. Bits go by their rank here, 0 being the least reliable.
#pragma once

#include "block/code/aligned_array.h"
#include "block/code/word_decoder.h"

namespace gr::mldecode::block {

class reliable_basis
{
public:
    explicit reliable_basis(const code_tables& code);

    // False, with nothing sorted or reduced, if the hard decisions are a codeword already. A list
    // needs the basis `even_of_a_codeword`.
    bool build(const received_word& word, bool even_of_a_codeword = false);

    int position(int rank) const { return position_[rank]; }
    float reliability(int rank) const { return reliability_[rank]; }

    // The ranks of the basis, and the checks by the rank of their own bit, both ascending. These
    // two lists stay as build() left them.
    const std::vector<int>& ranks() const { return ranks_; }
    const std::vector<int>& checks() const { return checks_; }

    // The bit that this check alone involves.
    int own_rank(int check) const { return own_rank_[check]; }
    // The reliabilities of those bits, by check.
    const float* check_metrics() const { return check_metric_.data(); }

    // Limb `index` of every column, by rank. The column at syndrome_rank() is the syndrome.
    const limb* plane(int index) const { return planes_.data() + index * stride_; }
    int syndrome_rank() const { return code_.n; }
    int limbs() const { return limbs_; }
    bool involves(int check, int rank) const
    {
        return plane(check / 64)[rank] & bit_in_limb(check);
    }

    // Takes `rank`, which `check` must involve, out of the basis, and puts own_rank(check) in.
    void exchange(int check, int rank) { pivot(check, rank, 0); }

private:
    void sort(const received_word& word);
    void reduce();
    void pivot(int check, int rank, int first_changed_rank);

    const code_tables& code_;
    int limbs_;
    int stride_;
    aligned_array<limb> planes_;
    std::vector<std::int32_t> sort_keys_;
    std::vector<std::int32_t> rank_of_;
    std::vector<int> position_;
    std::vector<float> reliability_;
    std::vector<int> ranks_;
    std::vector<int> checks_;
    std::vector<int> own_rank_;
    std::vector<float> check_metric_;
};

} // namespace gr::mldecode::block
