// Turns the values of a column into the labels that colour an object.
#pragma once

#include "primitives/cloud/categories.hpp"
#include "renderer/objects/common/kind.hpp"

namespace filigree {

class FieldLabels {
public:
    /// Labels the values by their fraction of a range, or by category, as the keys and the column's type
    /// require.
    FieldLabels(ColumnValues values, const LoadOptions& loading);
    /// Labels the values by their fraction of `range`.
    FieldLabels(ColumnValues values, std::string name, const ValueSpan& range);

    LabelKind kind() const { return summary_->categories ? LabelKind::category : LabelKind::share; }
    std::uint32_t at(std::size_t row) const {
        return summary_->categories ? numbers_[row]
                                    : share_label(share_in(summary_->range, values_.at(row), logarithmic_));
    }
    std::shared_ptr<const FieldSummary> summary() const { return summary_; }

private:
    void find_range(const LoadOptions& loading);
    void find_categories(const LoadOptions& loading);

    ColumnValues values_;
    std::shared_ptr<FieldSummary> summary_ = std::make_shared<FieldSummary>();
    Buffer<std::uint32_t> numbers_;
    bool logarithmic_ = false;
};

}  // namespace filigree
