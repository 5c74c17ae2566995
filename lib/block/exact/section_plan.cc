// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/exact/section_plan.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <random>

namespace gr::mldecode::block {
namespace {

// A longer plan leaves the code to the ordered search. The limit is not derived; the benchmark's
// Golay row would show it too low.
constexpr double most_sums = 12000;

using pattern = std::uint32_t; // a bit for each position

class subspace
{
public:
    // The same pattern for all that differ by a member.
    pattern reduce(pattern vector) const
    {
        for (int index = 0; index < dimension_; ++index)
            vector = std::min(vector, vector ^ basis_[index]);
        return vector;
    }

    void add(pattern vector)
    {
        if (const pattern reduced = reduce(vector))
            basis_[dimension_++] = reduced;
    }

    void add(const subspace& other, pattern mask = ~pattern{0})
    {
        for (int index = 0; index < other.dimension_; ++index)
            add(other.basis_[index] & mask);
    }

    // The members that are zero outside `mask`.
    subspace inside(pattern mask) const
    {
        subspace found;
        std::array<pattern, 32> rows = basis_;
        for (int index = 0; index < dimension_; ++index) {
            const pattern outside = rows[index] & ~mask;
            if (!outside)
                found.add(rows[index]);
            for (int later = index + 1; later < dimension_; ++later)
                if (rows[later] & outside & -outside)
                    rows[later] ^= rows[index];
        }
        return found;
    }

    int dimension() const { return dimension_; }

    // Sums the basis vectors, in the order they were added, that `choice` has bits for.
    pattern member(std::uint64_t choice) const
    {
        pattern sum = 0;
        for_each_one(&choice, 1, [&](int index) { sum ^= basis_[index]; });
        return sum;
    }

private:
    std::array<pattern, 32> basis_{};
    int dimension_ = 0;
};

// The states of the trellis with the positions in this order, from the columns of the checks.
std::uint64_t trellis_size(const std::vector<pattern>& columns, const std::vector<int>& order)
{
    const int n = static_cast<int>(order.size());
    std::array<int, 32> rank_before{};
    subspace before;
    for (int cut = 0; cut < n; ++cut) {
        rank_before[cut] = before.dimension();
        before.add(columns[order[cut]]);
    }
    subspace after;
    std::uint64_t states = 0;
    for (int cut = n - 1; cut >= 0; --cut) {
        after.add(columns[order[cut]]);
        states += std::uint64_t{1} << (rank_before[cut] + after.dimension() - before.dimension());
    }
    return states;
}

// Anneals towards an order with a small trellis, in which neighbours make good sections.
std::vector<int> compact_order(const code_tables& code)
{
    std::vector<pattern> columns(code.n);
    for (int position = 0; position < code.n; ++position)
        columns[position] = code.check_columns[position][0];
    std::vector<int> order(code.n);
    std::iota(order.begin(), order.end(), 0);
    std::vector<int> best_order = order;
    std::uint64_t size = trellis_size(columns, order);
    std::uint64_t best_size = size;

    std::minstd_rand random(code.n);
    const std::uint64_t steps = std::min<std::uint64_t>(4 * size, 20000);
    for (std::uint64_t left = steps; left > 0; --left) {
        int& first = order[random() % code.n];
        int& second = order[random() % code.n];
        std::swap(first, second);
        const std::uint64_t tried = trellis_size(columns, order);
        if (tried > size + size * (random() % left) / (4 * steps)) {
            std::swap(first, second);
            continue;
        }
        size = tried;
        if (size < best_size) {
            best_size = size;
            best_order = order;
        }
    }
    return best_order;
}

class planner
{
public:
    explicit planner(const code_tables& code) : order_(compact_order(code))
    {
        for (int row = 0; row < code.k; ++row)
            code_.add(code.generator[row][0]);
        for (int length = 1; length <= code.n; ++length)
            for (int begin = 0; begin + length <= code.n; ++begin)
                choose_cut(begin, begin + length);
    }

    std::shared_ptr<const section_plan> plan()
    {
        const int n = static_cast<int>(order_.size());
        if (sections_[0][n].sums > most_sums)
            return nullptr;
        plan_.entries = 2 * n;
        emit(0, n);
        return std::make_shared<section_plan>(plan_);
    }

private:
    struct section {
        pattern mask = 0;
        subspace inner; // the codewords inside it; none for one position
        int cut = 0;
        double sums = 0; // with those of its parts
    };
    using entry_by_class = std::map<pattern, int>;

    void choose_cut(int begin, int end)
    {
        section& whole = sections_[begin][end];
        for (int place = begin; place < end; ++place)
            whole.mask |= pattern{1} << order_[place];
        if (end - begin == 1)
            return;
        whole.inner = code_.inside(whole.mask);
        subspace seen;
        seen.add(code_, whole.mask);
        for (int cut = begin + 1; cut < end; ++cut) {
            const section& left = sections_[begin][cut];
            const section& right = sections_[cut][end];
            const int choices = seen.dimension() - left.inner.dimension() - right.inner.dimension();
            const double sums = left.sums + right.sums + static_cast<double>(limb{1} << choices);
            if (!whole.cut || sums < whole.sums) {
                whole.cut = cut;
                whole.sums = sums;
            }
        }
    }

    entry_by_class emit(int begin, int end)
    {
        const section& whole = sections_[begin][end];
        if (end - begin == 1)
            return {{0, 2 * order_[begin]}, {whole.mask, 2 * order_[begin] + 1}};
        const section& left = sections_[begin][whole.cut];
        const section& right = sections_[whole.cut][end];
        const entry_by_class left_entries = emit(begin, whole.cut);
        const entry_by_class right_entries = emit(whole.cut, end);

        // A basis in three parts: choices already made, choices to make here, and the classes.
        subspace seen = left.inner;
        seen.add(right.inner);
        const int made = seen.dimension();
        seen.add(whole.inner);
        const int choices = seen.dimension() - made;
        seen.add(code_, whole.mask);
        const int classes = seen.dimension() - made - choices;
        plan_.tables.push_back({1 << classes, 1 << choices});

        entry_by_class entries;
        for (std::uint64_t index = 0; index < limb{1} << (classes + choices); ++index) {
            const pattern member = seen.member(index << made);
            if (index % (1 << choices) == 0)
                entries[whole.inner.reduce(member)] = plan_.entries++;
            const int from_left = left_entries.at(left.inner.reduce(member & left.mask));
            const int from_right = right_entries.at(right.inner.reduce(member & right.mask));
            plan_.sums.push_back(
                {static_cast<std::uint16_t>(from_left), static_cast<std::uint16_t>(from_right)});
        }
        return entries;
    }

    std::vector<int> order_;
    subspace code_;
    std::vector<std::array<section, 33>> sections_{32}; // by begin and end in order_
    section_plan plan_;
};

} // namespace

const section_plan* plan_sections(const code_tables& code)
{
    if (code.n < 2 || code.n > section_plan::max_length)
        return nullptr;
    std::call_once(code.sections_planned, [&] { code.sections = planner(code).plan(); });
    return code.sections.get();
}

} // namespace gr::mldecode::block
