// Each parser that the project wrote, as a function of bytes, for libFuzzer and for replaying what it found.
#pragma once

#include <string>
#include <string_view>

namespace filigree::test {

/// Reads the bytes, and takes what they hold a step further. Returns whether they were accepted. Whatever is
/// thrown is a fault of the parser's, since an InputError only counts as a refusal.
bool try_parser(const std::string& name, std::string_view bytes);

}  // namespace filigree::test
