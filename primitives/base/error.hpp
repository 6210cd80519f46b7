// How faults in a user's input are reported: the file, the line and the cause.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace filigree {

/// A place in the input. Lines and columns count from 1, and 0 means unknown.
struct Location {
    std::string file;
    int line = 0;
    int column = 0;
    std::string text = {};  ///< The line itself, shown with a pointer under the column.
};

/// Bad usage or bad input, as opposed to work that failed.
class InputError : public std::runtime_error {
public:
    explicit InputError(const std::string& cause) : std::runtime_error(cause) {}
    InputError(const Location& where, const std::string& cause);

    bool has_location() const { return has_location_; }

private:
    bool has_location_ = false;
};

using Warn = std::function<void(const std::string&)>;

/// Returns the end of an error message about an unknown word: "; did you mean ...?" with the nearest of the
/// `known` words, or a list of them if none is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

/// A user's word in quotes, cut to a readable length and with control characters made visible.
std::string in_quotes(std::string_view word);

std::string lower_case(std::string_view text);

/// Formats a size in decimal units, such as "1.5 GB".
std::string bytes_text(double bytes);

/// Formats a count with thousands separators, such as "524,288", or from 10¹⁵ on as "1.1e+15".
std::string count_text(double count);

}  // namespace filigree
