#include "renderer/objects/common/data_source_keys.hpp"

#include "primitives/io/read/memory_data.hpp"

namespace filigree {
namespace {

Key written_list_key(const char* name, std::shared_ptr<const Value>& field) {
    const auto read = [&field](const Setting& value) {
        value.check_syntax();
        if (!value.is_unset() && !value.is_list() && !value.is_table())
            value.reject("a list in [brackets]", value.is_text() ? "; a file's name goes in 'file'" : "");
        field = value.is_unset() ? nullptr : std::make_shared<const Value>(value.value());
    };
    return {name, read, [&field] { return field ? *field : Value(); }};
}

/// Builds a DataSource from the lists of one object.
class WrittenData {
public:
    explicit WrittenData(std::string object) : object_(std::move(object)) {}

    /// Takes a list of points, a list of strands of points, or a table of columns.
    void add_data(const Value& data) {
        if (const auto* columns = data.as<Value::Table>()) {
            for (const auto& [name, column] : *columns) {
                const Value::List& items = list_of(column, "data." + name, "a list with a value for each row");
                if (source_.columns.empty()) source_.rows = items.size();
                add_column(name, column, "data." + name);
            }
        } else {
            add_points(data);
        }
        if (source_.rows == 0) fail(data, "data", "is empty");
        own_columns_ = source_.columns.size();
    }

    void add_links(const Value& links, const std::string& key) {
        const bool are_edges = key == "edges";
        const std::string wanted = are_edges ? "a list of pairs of points' numbers, as in [[0, 1], [1, 2]]"
                                             : "a list of lists of points' numbers, as in [[0, 1, 2]]";
        for (const Value& link : list_of(links, key, wanted)) {
            std::vector<std::uint32_t> rows;
            for (const Value& item : list_of(link, key, wanted)) {
                const double row = number_of(item, key);
                if (!(row >= 0 && row < static_cast<double>(source_.rows) && row == std::floor(row)))
                    fail(item, key,
                         fmt::format("has the point {}, but there are {}, counted from 0", row, source_.rows));
                rows.push_back(static_cast<std::uint32_t>(row));
            }
            if (are_edges ? rows.size() != 2 : rows.size() < 3) fail(link, key, "must be " + wanted);
            source_.add_face(rows);
        }
    }

    void add_values(const Value& values) {
        const Value::List& items = list_of(values, "values", "a list with a value for each point");
        if (items.size() == source_.rows || items.size() != source_.face_count())
            return add_column("values", values, "values");
        SourceColumn column = column_of("values", items, "values");
        DataField& field = source_.face_fields.emplace_back(DataField{"values", DataField::Store::doubles});
        field.traits = column.traits;
        field.texts = std::move(column.labels);
        for (std::size_t f = 0; f < items.size(); ++f)
            field.doubles.push_back(column.is_text() ? column.codes[f] : column.at(f));
    }

    void add_vectors(const Value& vectors) {
        const Value::List& rows = list_of(vectors, "vectors", "a list of vectors");
        if (rows.size() != source_.rows)
            fail(vectors, "vectors", fmt::format("has {} rows, but data has {}", rows.size(), source_.rows));
        std::vector<std::vector<double>> columns;
        for (const Value& row : rows) add_row(row, "vectors", columns);
        if (columns.size() > 3) fail(vectors, "vectors", "must have two or three numbers in each row");
        for (std::size_t k = 0; k < columns.size(); ++k)
            source_.columns.push_back(numbers_column(vector_column_names[k], std::move(columns[k])));
    }

    FileReference take_file() {
        return std::make_shared<const InputFile>(
            std::make_shared<const MemoryData>(std::move(source_), own_columns_));
    }

private:
    [[noreturn]] void fail(const Value& value, const std::string& key, const std::string& cause) const {
        throw InputError(value.source.location(), fmt::format("{}.{} {}", object_, key, cause));
    }

    const Value::List& list_of(const Value& value, const std::string& key, const std::string& wanted) const {
        if (value.as<Value::List>() == nullptr) fail(value, key, "must be " + wanted);
        return *value.as<Value::List>();
    }

    /// NaN is allowed, since it marks a missing value or a break between strands.
    double number_of(const Value& value, const std::string& key) const {
        if (const auto plain = value.number()) return *plain;
        FileCache no_files;
        Reading reading{no_files};
        return Setting(reading, value, fmt::format("each item of {}.{}", object_, key)).number(any_number);
    }

    void add_row(const Value& row, const std::string& key, std::vector<std::vector<double>>& columns) const {
        const Value::List& numbers = list_of(row, key, "a list of rows, as in [[0, 0, 0], [1, 2, 3]]");
        if (numbers.size() < 2) fail(row, key, "needs two numbers or more in each row");
        if (columns.empty()) columns.resize(numbers.size());
        if (numbers.size() != columns.size())
            fail(
                row, key,
                fmt::format("has {} numbers in this row, but {} in its first", numbers.size(), columns.size()));
        for (std::size_t k = 0; k < numbers.size(); ++k) columns[k].push_back(number_of(numbers[k], key));
    }

    void add_points(const Value& data) {
        const auto holds_lists = [](const Value& value) {
            const auto* items = value.as<Value::List>();
            return items != nullptr && !items->empty() && items->front().as<Value::List>() != nullptr;
        };
        std::vector<std::vector<double>> columns;
        const Value::List& items = *data.as<Value::List>();
        if (!holds_lists(data) && items.size() <= 3 && !items.empty()) {
            add_row(data, "data", columns);
        } else if (items.empty() || !holds_lists(items.front())) {
            for (const Value& row : items) add_row(row, "data", columns);
        } else {
            for (const Value& strand : items) {
                if (!holds_lists(strand))
                    fail(strand, "data", "must hold only strands, since its first item is one");
                if (!columns.empty()) source_.breaks.push_back(static_cast<std::uint32_t>(columns[0].size()));
                for (const Value& row : *strand.as<Value::List>()) add_row(row, "data", columns);
            }
        }
        source_.rows = columns.empty() ? 0 : columns[0].size();
        for (std::size_t k = 0; k < columns.size(); ++k)
            source_.columns.push_back(numbers_column(
                k < 3 ? std::string(1, "xyz"[k]) : fmt::format("column{}", k), std::move(columns[k])));
    }

    SourceColumn numbers_column(std::string name, std::vector<double> numbers) {
        const double* first = numbers_.emplace_back(std::move(numbers)).data();
        return {
            .name = std::move(name), .first = reinterpret_cast<const char*>(first), .stride = sizeof(double)};
    }

    /// A column holds text if any of its items is text that is not a number.
    SourceColumn column_of(const std::string& name, const Value::List& items, const std::string& key) {
        const auto is_word = [](const Value& item) {
            return item.as<std::string>() != nullptr && !parse_fraction(*item.as<std::string>());
        };
        const auto is_switch = [](const Value& item) { return item.as<bool>() != nullptr; };
        if (std::ranges::none_of(items, is_word)) {
            std::vector<double> numbers;
            numbers.reserve(items.size());
            for (const Value& item : items)
                numbers.push_back(is_switch(item) ? static_cast<double>(*item.as<bool>())
                                                  : number_of(item, key));
            SourceColumn column = numbers_column(name, std::move(numbers));
            if (std::ranges::all_of(items, is_switch)) column.traits.meaning = ColumnTraits::Meaning::boolean;
            return column;
        }
        SourceColumn column{
            .name = name, .type = {ScalarType::Family::text}, .traits = {ColumnTraits::Meaning::text}};
        std::map<std::string, std::uint32_t> codes;
        for (const Value& item : items) {
            const auto* text = item.as<std::string>();
            if (text == nullptr) fail(item, key, "mixes text with other values; put each in quotes");
            const auto [entry, added] = codes.try_emplace(*text, codes.size());
            if (added) column.labels.push_back(*text);
            column.codes.push_back(entry->second);
        }
        return column;
    }

    void add_column(const std::string& name, const Value& column, const std::string& key) {
        const Value::List& items = *column.as<Value::List>();
        if (items.size() != source_.rows) {
            fail(column, key,
                 fmt::format(
                     "has {} items, but there are {} points{}", items.size(), source_.rows,
                     source_.face_count() > 0 ? fmt::format(" and {} faces", source_.face_count()) : ""));
        }
        source_.columns.push_back(column_of(name, items, key));
    }

    std::string object_;
    DataSource source_;
    std::size_t own_columns_ = 0;
    std::vector<std::vector<double>> numbers_;  // What the columns point into, until MemoryData copies them.
};

}  // namespace

std::vector<Key> DataSourceKeys::source_keys() {
    Key file_key = key("file", file, input_file());
    file_key.get = [this] { return data ? Value() : input_file().get(file); };
    return {file_key,
            written_list_key("data", data),
            written_list_key("faces", faces),
            written_list_key("edges", edges),
            written_list_key("values", values),
            key("opacity_by", opacity_by, column_key())};
}

void DataSourceKeys::check_source(ObjectChecks& checks) {
    const auto drop_lists = [this] { data = faces = edges = values = nullptr; };
    checks.forbid(data && checks.origin.has("file"), {"data", drop_lists}, {"file", [this] { file = nullptr; }},
                  "an object takes 'data' or a 'file', but not both");
    checks.require(data || file, "", "this object needs a 'file', or 'data'");
    for (const auto& [name, list] :
         {std::pair("faces", faces), {"edges", edges}, {"values", values}, {"vectors", written_vectors}})
        checks.require(data || !list, name,
                       fmt::format("a list of {} goes with 'data', and this object has a 'file'", name));
    if (!data) return;

    WrittenData written(checks.origin.name);
    written.add_data(*data);
    if (edges) written.add_links(*edges, "edges");
    if (faces) written.add_links(*faces, "faces");
    if (values) written.add_values(*values);
    if (written_vectors) written.add_vectors(*written_vectors);
    file = written.take_file();
    ObjectBasics& object = checks.object;
    const bool by_field = object.color_by == ColorBy::data || object.color_by == ColorBy::category;
    if (values && !object.field && (by_field || (object.color_by == ColorBy::automatic && !object.color)))
        object.field = "values";
}

}  // namespace filigree
