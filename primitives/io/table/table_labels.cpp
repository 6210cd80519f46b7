#include "primitives/io/table/table_labels.hpp"

#include <algorithm>
#include <deque>

#include "primitives/io/table/table_cells.hpp"

namespace filigree {
namespace {

struct HashedLabel {
    std::string_view text;
    std::size_t hash;
};

/// Numbers distinct texts in the order in which they come. It keeps only views of them.
class LabelNumbers {
public:
    /// `most` is the greatest number of distinct texts that may be added.
    explicit LabelNumbers(std::size_t most) : slots_(std::bit_ceil(2 * most + 1), SourceColumn::no_code) {}

    std::uint32_t number(const HashedLabel& label) {
        for (std::size_t at = label.hash;; ++at) {
            std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
            if (slot == SourceColumn::no_code) {
                slot = static_cast<std::uint32_t>(labels_.size());
                labels_.push_back(label);
                return slot;
            }
            if (labels_[slot].hash == label.hash && labels_[slot].text == label.text) return slot;
        }
    }

    std::vector<HashedLabel> labels() && { return std::move(labels_); }

private:
    std::vector<std::uint32_t> slots_;
    std::vector<HashedLabel> labels_;
};

/// Texts are partitioned by hash into this many shares, so that threads can merge the blocks' texts one share
/// each, without locks.
constexpr std::size_t label_shares = 64;
constexpr std::size_t rows_in_label_block = std::size_t{1} << 14U;

std::size_t share_of(const HashedLabel& label) {
    return label.hash / (std::numeric_limits<std::size_t>::max() / label_shares + 1);
}

/// The distinct texts in one block of rows.
struct LabelBlock {
    std::vector<HashedLabel> labels;
    /// For each share, the indices of its texts in `labels`.
    std::array<std::vector<std::uint32_t>, label_shares> shares;
    /// Each label's index within its share, once the blocks are merged.
    std::vector<std::uint32_t> numbers;
    /// Owns the unescaped texts, which cannot be views into the file.
    std::deque<std::string> respelled;
};

/// Whether the text is a missing-value marker of pandas, R, Polars or a spreadsheet. Case matters, since `Na`
/// is sodium and `none` may be a category.
bool marks_missing_text(std::string_view text) {
    constexpr std::array<std::string_view, 13> marks{"",    "NA",  "N/A", "n/a",  "#N/A", "<NA>", "NaN",
                                                     "nan", "NAN", "NaT", "null", "NULL", "None"};
    return text.size() <= 4 && std::ranges::find(marks, text) != marks.end();
}

/// Returns the cell that a cell_place() refers to. If one of the cell's own brackets was skipped as though it
/// belonged to a printed array, it is included again.
std::string_view cell_at(std::string_view text, double place) {
    const auto bits = std::bit_cast<std::uint64_t>(place);
    std::size_t first = bits >> label_length_bits;
    std::size_t end = first + (bits & longest_label);
    const auto holds = [&](char c) {
        return text.substr(first, end - first).find(c) != std::string_view::npos;
    };
    for (const std::string_view pair : {"()", "[]", "{}"}) {
        if (end < text.size() && text[end] == pair[1] && holds(pair[0])) ++end;
        if (first > 0 && text[first - 1] == pair[0] && holds(pair[1])) --first;
    }
    return text.substr(first, end - first);
}

/// Gives each row the index of its text in the block.
void read_label_block(std::string_view text, const double* places, std::size_t width,
                      std::span<std::uint32_t> codes, LabelBlock& block) {
    const std::string respelled_signs{'"', quoted_break};
    LabelNumbers numbers(codes.size());
    for (std::size_t row = 0; row < codes.size(); ++row) {
        const double place = places[row * width];
        const std::string_view cell = std::isnan(place) ? "" : cell_at(text, place);
        std::string_view label = bare_cell(cell);
        if (label.size() < cell.size() && label.find_first_of(respelled_signs) != std::string_view::npos)
            label = block.respelled.emplace_back(cell_text(cell));
        codes[row] = marks_missing_text(label) ? SourceColumn::no_code
                                               : numbers.number({label, std::hash<std::string_view>()(label)});
    }
    block.labels = std::move(numbers).labels();
    block.numbers.resize(block.labels.size());
    for (std::uint32_t k = 0; k < block.labels.size(); ++k)
        block.shares[share_of(block.labels[k])].push_back(k);
}

/// Merges one share across all the blocks. Returns its distinct texts, and fills in the blocks' `numbers` for
/// them.
std::vector<HashedLabel> merge_label_share(std::vector<LabelBlock>& blocks, std::size_t share) {
    std::size_t most = 0;
    for (const LabelBlock& block : blocks) most += block.shares[share].size();
    LabelNumbers numbers(most);
    for (LabelBlock& block : blocks) {
        for (const std::uint32_t k : block.shares[share]) block.numbers[k] = numbers.number(block.labels[k]);
    }
    return std::move(numbers).labels();
}

}  // namespace

void label_column(std::string_view text, const double* places, std::size_t rows, std::size_t width,
                  SourceColumn& column) {
    column.codes.resize(rows);
    std::vector<LabelBlock> blocks((rows + rows_in_label_block - 1) / rows_in_label_block);
    const auto codes_of = [&](std::size_t b) {
        const std::size_t first = b * rows_in_label_block;
        return std::span(column.codes).subspan(first, std::min(rows_in_label_block, rows - first));
    };
    parallel_each(blocks.size(), [&](std::size_t b) {
        read_label_block(text, places + b * rows_in_label_block * width, width, codes_of(b), blocks[b]);
    });

    std::array<std::vector<HashedLabel>, label_shares> shares;
    parallel_each(label_shares, [&](std::size_t s) { shares[s] = merge_label_share(blocks, s); });
    std::array<std::uint32_t, label_shares + 1> starts{};
    for (std::size_t s = 0; s < label_shares; ++s)
        starts[s + 1] = starts[s] + static_cast<std::uint32_t>(shares[s].size());

    column.labels.resize(starts.back());
    parallel_each(label_shares, [&](std::size_t s) {
        for (std::size_t k = 0; k < shares[s].size(); ++k) column.labels[starts[s] + k] = shares[s][k].text;
    });
    parallel_each(blocks.size(), [&](std::size_t b) {
        for (std::uint32_t& code : codes_of(b)) {
            if (code != SourceColumn::no_code)
                code = starts[share_of(blocks[b].labels[code])] + blocks[b].numbers[code];
        }
    });
}

}  // namespace filigree
