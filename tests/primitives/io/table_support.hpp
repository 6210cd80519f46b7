// What the tests of text tables share: a table as its reader hands it over, before its columns have roles.
#pragma once

#include "primitives/io/read/data_readers.hpp"
#include "tests/primitives/io/data_support.hpp"

namespace filigree::test {

struct ReadTable : DataSource {
    std::string warnings;

    explicit ReadTable(std::string_view bytes) {
        static_cast<DataSource&>(*this) = read_table_data(
            TextFile::in_place("data", bytes), [&](const std::string& text) { warnings += text + "\n"; });
    }

    Words names() const {
        Words all;
        for (const SourceColumn& column : columns) all.push_back(column.name);
        return all;
    }

    std::vector<double> numbers(std::size_t column) const {
        std::vector<double> all(rows);
        columns.at(column).load(0, rows, all.data());
        return all;
    }

    /// The text of each row, or "(none)".
    Words texts(std::size_t column) const {
        Words all;
        for (const std::uint32_t code : columns.at(column).codes)
            all.push_back(code == SourceColumn::no_code ? "(none)" : columns[column].labels.at(code));
        return all;
    }
};

}  // namespace filigree::test
