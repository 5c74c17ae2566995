// SPDX-License-Identifier: GPL-3.0-or-later

// Checks the options, picks the algorithm and shares the words among threads.

#include "block/approximate/approximate.h"
#include "block/code/kronecker_rows.h"
#include "block/crc_aided/list_decoder.h"
#include "block/exact/exact.h"
#include "block/list/list_search.h"
#include "block/ordered/ordered_statistics.h"
#include "block/polar/polar.h"
#include "block/sparse/sparse.h"
#include "common/interruption.h"
#include "common/parallel.h"
#include "soft/clip.h"

#include <cmath>
#include <stdexcept>

namespace gr::mldecode {
namespace block {
namespace {

// How many words a thread takes at a time where each may need a list.
constexpr std::size_t words_with_lists = 8;

// Each word is clipped by its own level, so that its answer depends on no other.
class clipping_decoder final : public batch_decoder
{
public:
    clipping_decoder(const code_tables& code, double clip, decoder_pointer decoder)
        : n_(code.n), k_(code.k), clip_(clip), decoder_(std::move(decoder)), clipped_(batch * n_)
    {
    }

    void decode(const float* soft, std::size_t count, std::uint8_t* bits, std::uint8_t* codewords,
                block_word_report* reports) override
    {
        for (std::size_t first = 0; first < count; first += batch) {
            const std::size_t words = std::min(batch, count - first);
            stop_if_interrupted();
            for (std::size_t word = 0; word < words; ++word)
                clip_floats(soft + (first + word) * n_, n_, clip_, &clipped_[word * n_]);
            decoder_->decode(clipped_.data(), words, bits + first * k_,
                             codewords ? codewords + first * n_ : nullptr,
                             reports ? reports + first : nullptr);
        }
    }

    std::size_t grain() const override { return decoder_->grain(); }

private:
    static constexpr std::size_t batch = 256;

    const std::size_t n_, k_;
    const double clip_;
    const decoder_pointer decoder_;
    std::vector<float> clipped_;
};

bool auto_means_scl(const code_tables& code, const block_options& options)
{
    return !options.exact.value_or(false) && needs_scl(code);
}

// With "auto", list_size is the CRC's, and not the number of paths.
block_options with_default_paths(block_options options)
{
    options.list_size.reset();
    return options;
}

lister_pointer make_auto_lister(const code_tables& code, const block_options& options, int size)
{
    if (auto_means_scl(code, options))
        return make_scl_lister(code, with_default_paths(options), size);
    return make_list_search(code, options);
}

decoder_pointer make_auto(const code_tables& code, const block_options& options)
{
    if (auto_means_scl(code, options))
        return make_scl(code, with_default_paths(options));
    if (decoder_pointer decoder = make_ldpc_decoder(code, options))
        return decoder;
    if (decoder_pointer decoder = make_section_decoder(code, options))
        return decoder;
    decoder_pointer search = make_adaptive_search(code, options);
    return options.max_work ? std::move(search) : with_scl_first(code, std::move(search));
}

decoder_pointer make_trellis_or_guess(const code_tables& code, const block_options& options)
{
    if (decoder_pointer decoder = make_trellis(code, options))
        return decoder;
    // Part of a trellis gives no word, so a smaller budget buys only the re-encoded basis.
    block_options first_guess;
    first_guess.order = 0;
    return make_osd(code, first_guess);
}

struct algorithm {
    const char* name;
    decoder_pointer (*make)(const code_tables&, const block_options&);
    std::string (*obstacle)(const code_tables&) = nullptr;
    // Null if the algorithm has no list.
    lister_pointer (*make_lister)(const code_tables&, const block_options&, int size) = nullptr;
};

const algorithm algorithms[] = {
    {"auto", make_auto, nullptr, make_auto_lister},
    {"a-star", make_a_star},
    {"trellis", make_trellis_or_guess, trellis_obstacle},
    {"sphere", make_sphere, kronecker_obstacle},
    {"scl", make_scl, kronecker_obstacle, make_scl_lister},
    {"osd", make_osd},
    {"dorsch", make_dorsch},
    {"erasure-masks", make_erasure_masks},
    {"partial-syndrome", make_partial_syndrome},
    {"chase", make_chase, chase_obstacle},
    {"hartmann-rudolph", make_hartmann_rudolph},
};

std::string names_serving(const code_tables* code)
{
    std::string names;
    for (const algorithm& known : algorithms)
        if (!code || !known.obstacle || known.obstacle(*code).empty())
            names += (names.empty() ? "'" : ", '") + std::string(known.name) + "'";
    return names;
}

const algorithm& find_algorithm(const std::string& name, const code_tables& code)
{
    for (const algorithm& known : algorithms) {
        if (name != known.name)
            continue;
        std::string obstacle = known.obstacle ? known.obstacle(code) : "";
        if (obstacle.empty())
            return known;
        throw std::invalid_argument("algorithm '" + name + "' cannot decode this code: " +
                                    obstacle.append("; these can: ") + names_serving(&code));
    }
    throw std::invalid_argument("unknown algorithm '" + name + "' for a block code; choose from " +
                                names_serving(nullptr));
}

void check_has_list(const algorithm& chosen, const std::string& wanted)
{
    if (chosen.make_lister)
        return;
    std::string names;
    for (const algorithm& known : algorithms)
        if (known.make_lister)
            names += (names.empty() ? "'" : " or '") + std::string(known.name) + "'";
    throw std::invalid_argument(wanted + ", but algorithm '" + chosen.name + "' has no list; use " +
                                names);
}

// How many words a CRC chooses among.
int size_for_crc(const algorithm& chosen, const block_options& options)
{
    if (!options.crc)
        return 1;
    if (!options.list_size)
        return chosen.make_lister ? static_cast<int>(options.crc->safe_list_size()) : 1;
    if (*options.list_size > 1)
        check_has_list(chosen, "list_size is " + std::to_string(*options.list_size));
    return *options.list_size;
}

// The decoder and its list each get half, so that max_work bounds their sum.
block_options with_half_the_work(block_options options)
{
    if (options.max_work)
        options.max_work = std::max<std::int64_t>(1, *options.max_work / 2);
    return options;
}

void check_range(const char* name, std::optional<std::int64_t> value, std::int64_t least,
                 std::int64_t most)
{
    if (value && (*value < least || *value > most))
        throw std::invalid_argument(std::string(name) + " must be " + std::to_string(least) +
                                    " to " + std::to_string(most) + ", not " +
                                    std::to_string(*value));
}

void check_options(const block_options& options)
{
    const auto belongs = [&](const char* name, bool given, const std::string& owner,
                             const std::string& other_owner = "") {
        if (given && options.algorithm != owner && options.algorithm != other_owner)
            throw std::invalid_argument(std::string(name) + " is an option of algorithm '" + owner +
                                        (other_owner.empty() ? "" : "' or '" + other_owner) +
                                        "', not of '" + options.algorithm + "'");
    };
    belongs("exact", options.exact.has_value(), "auto");
    belongs("order", options.order.has_value(), "osd");
    belongs("bounds", options.bounds.has_value(), "sphere");
    belongs("iterations", options.iterations.has_value(), "hartmann-rudolph");
    belongs("noise_variance", options.noise_variance.has_value(), "hartmann-rudolph");
    belongs("patterns", options.patterns.has_value(), "chase");
    belongs("positions", options.positions.has_value(), "chase");
    belongs("masks", options.masks.has_value(), "erasure-masks", "partial-syndrome");
    belongs("errors", options.errors.has_value(), "erasure-masks", "partial-syndrome");
    belongs("redundancy", options.redundancy.has_value(), "partial-syndrome");

    check_range("max_work", options.max_work, 1, std::numeric_limits<std::int64_t>::max());
    check_range("order", options.order, 0, block_code::max_length);
    check_range("iterations", options.iterations, 0, block_code::max_length);
    check_range("positions", options.positions, 0, 30);
    check_range("masks", options.masks, 1, 10000);
    check_range("errors", options.errors, 0, 4);
    check_range("redundancy", options.redundancy, 0, 12);
    check_range("list_size", options.list_size, 1, longest_list);
    if (options.list_size && !options.crc && options.algorithm != "scl")
        throw std::invalid_argument(
            "list_size needs a crc to choose by; decode_list gives the list itself");
    checked_clip(options.clip.value_or(no_clip));
    const double variance = options.noise_variance.value_or(1);
    if (!std::isfinite(variance) || variance <= 0)
        throw std::invalid_argument("noise_variance must be positive and finite, not " +
                                    std::to_string(variance));
}

} // namespace
} // namespace block

struct block_code_decoder::workers {
    workers(std::shared_ptr<const block::code_tables> tables, const block::algorithm& chosen,
            const block_options& given, std::optional<int> size)
        : code(std::move(tables)), given_options(given),
          options(size ? block::with_half_the_work(given) : given), algorithm(&chosen),
          list_size(size), decoders(thread_count(given.threads)), lists(decoders.size())
    {
        decoder(0); // An algorithm refuses the rest of what it cannot do as it is made.
        if (list_size)
            list(0);
    }

    std::shared_ptr<const block::code_tables> code;
    block_options given_options;
    block_options options;
    const block::algorithm* algorithm;
    std::optional<int> list_size;     // none if no list is made
    std::unique_ptr<workers> listing; // those of the last decode_list()
    // One of each for each thread, made when first needed.
    std::vector<block::decoder_pointer> decoders;
    std::vector<std::unique_ptr<block::list_decoder>> lists;

    block::batch_decoder& decoder(unsigned worker)
    {
        block::decoder_pointer& made = decoders[worker];
        if (!made) {
            made = algorithm->make(*code, options);
            if (const double clip = options.clip.value_or(no_clip); clip != no_clip)
                made = std::make_unique<block::clipping_decoder>(*code, clip, std::move(made));
        }
        return *made;
    }

    block::list_decoder& list(unsigned worker)
    {
        std::unique_ptr<block::list_decoder>& made = lists[worker];
        if (!made) {
            made = std::make_unique<block::list_decoder>(
                *code, list_size ? algorithm->make_lister(*code, options, *list_size) : nullptr,
                list_size.value_or(1), options.clip.value_or(no_clip));
        }
        return *made;
    }

    void decode(const float* soft, std::size_t count, std::uint8_t* bits, std::uint8_t* codewords,
                block_word_report* reports)
    {
        const std::size_t n = code->n;
        const std::size_t threads = decoders.size();
        // Words differ greatly in work, so each thread takes many small pieces.
        const std::size_t grain = std::max(decoder(0).grain(), count / (64 * threads));
        parallel_for(
            count, grain, threads, [&](unsigned worker, std::size_t begin, std::size_t end) {
                decoder(worker).decode(soft + begin * n, end - begin, bits + begin * code->k,
                                       codewords ? codewords + begin * n : nullptr,
                                       reports ? reports + begin : nullptr);
            });
    }
};

block_code_decoder::block_code_decoder(const block_code& code, const block_options& options)
{
    const block::algorithm& chosen = block::find_algorithm(options.algorithm, *code.tables_);
    block::check_options(options);
    const int size = block::size_for_crc(chosen, options);
    workers_ = std::make_unique<workers>(code.tables_, chosen, options,
                                         size > 1 ? std::optional(size) : std::nullopt);
}

block_code_decoder::block_code_decoder(block_code_decoder&&) noexcept = default;
block_code_decoder& block_code_decoder::operator=(block_code_decoder&&) noexcept = default;
block_code_decoder::~block_code_decoder() = default;

void block_code_decoder::decode(const float* soft, std::size_t count, std::uint8_t* bits,
                                std::uint8_t* codewords, block_word_report* reports)
{
    const std::optional<crc_code>& crc = workers_->options.crc;
    if (!crc) {
        workers_->decode(soft, count, bits, codewords, reports);
        return;
    }
    const std::size_t n = workers_->code->n;
    const std::size_t k = workers_->code->k;
    crc->check_length(k);
    std::vector<block_word_report> unwanted(reports ? 0 : count);
    reports = reports ? reports : unwanted.data();
    workers_->decode(soft, count, bits, codewords, reports);
    const auto check = [&](unsigned worker, std::size_t begin, std::size_t end) {
        for (std::size_t word = begin; word < end; ++word)
            workers_->list(worker).check_word(*crc, soft + word * n, bits + word * k,
                                              codewords ? codewords + word * n : nullptr,
                                              reports[word]);
    };
    parallel_for(count, block::words_with_lists, workers_->lists.size(), check);
}

crc_result block_code_decoder::decode_packet(const float* soft, std::size_t count,
                                             std::uint8_t* bits)
{
    const std::optional<crc_code>& crc = workers_->options.crc;
    if (crc)
        crc->check_length(count * workers_->code->k);
    std::vector<block_word_report> reports(count);
    workers_->decode(soft, count, bits, nullptr, reports.data());
    block::verdict all{0, true};
    for (const block_word_report& word : reports)
        all = {all.work + word.work, all.certified && word.certified};
    return crc ? workers_->list(0).check(*crc, soft, count, all, bits)
               : crc_result{all.work, all.certified, true, 0};
}

std::size_t block_code_decoder::words_in_list(std::size_t size) const
{
    block::check_has_list(*workers_->algorithm, "a list is wanted");
    if (size < 1 || size > longest_list)
        throw std::invalid_argument("the list's size is " + std::to_string(size) +
                                    ", but must be 1 to " + std::to_string(longest_list));
    return std::min(size, std::size_t{1} << std::min(workers_->code->k, 30));
}

void block_code_decoder::decode_list(const float* soft, std::size_t count, std::size_t size,
                                     std::uint8_t* bits, double* metrics,
                                     block_list_report* reports)
{
    size = words_in_list(size);
    std::unique_ptr<workers>& listing = workers_->listing;
    if (!listing || listing->list_size != static_cast<int>(size))
        listing = std::make_unique<workers>(workers_->code, *workers_->algorithm,
                                            workers_->given_options, static_cast<int>(size));
    const std::size_t n = workers_->code->n;
    const std::size_t k = workers_->code->k;
    const auto list = [&](unsigned worker, std::size_t begin, std::size_t end) {
        for (std::size_t word = begin; word < end; ++word) {
            std::uint8_t* const rows = bits + word * size * k;
            block_word_report first{};
            listing->decoder(worker).decode(soft + word * n, 1, rows, nullptr, &first);
            const block::verdict rest = listing->list(worker).list(
                soft + word * n, rows, metrics ? metrics + word * size : nullptr);
            if (reports)
                reports[word] = {first.work + rest.work, rest.certified};
        }
    };
    parallel_for(count, block::words_with_lists, listing->lists.size(), list);
}

} // namespace gr::mldecode
