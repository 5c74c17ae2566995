// SPDX-License-Identifier: GPL-3.0-or-later

// On a short polar code, list decoding proves nearly every word, and in a fraction of the time that
// an exact search takes. So the search gets only the others.

#include "block/polar/polar.h"

namespace gr::mldecode::block {
namespace {

class proof_first final : public batch_decoder
{
public:
    proof_first(const code_tables& code, decoder_pointer search)
        : n_(code.n), k_(code.k), list_(make_scl(code, {})), search_(std::move(search))
    {
    }

    void decode(const float* soft, std::size_t count, std::uint8_t* bits, std::uint8_t* codewords,
                block_word_report* reports) override
    {
        for (std::size_t word = 0; word < count; ++word) {
            const auto report_of = [&](batch_decoder& decoder) {
                block_word_report report{};
                decoder.decode(soft + word * n_, 1, bits + word * k_,
                               codewords ? codewords + word * n_ : nullptr, &report);
                return report;
            };
            block_word_report report = report_of(*list_);
            if (!report.certified) {
                const std::int64_t spent = report.work;
                report = report_of(*search_);
                report.work += spent;
            }
            if (reports)
                reports[word] = report;
        }
    }

    std::size_t grain() const override { return list_->grain(); }

private:
    const std::size_t n_, k_;
    const decoder_pointer list_, search_;
};

} // namespace

decoder_pointer with_scl_first(const code_tables& code, decoder_pointer search)
{
    // With fewer checks, the search is as quick.
    if (code.checks <= 16 || !is_polar(code))
        return search;
    return std::make_unique<proof_first>(code, std::move(search));
}

} // namespace gr::mldecode::block
