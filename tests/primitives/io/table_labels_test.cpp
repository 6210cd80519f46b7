#include <tbb/global_control.h>

#include "tests/primitives/io/table_support.hpp"

namespace filigree::test {

TEST_CASE("a column of text hands over its texts, trimmed and unquoted") {
    const ReadTable table(
        "kind,x,y,wet\r\n oak ,1,2,true\r\n\"oak\",3,4,TRUE\r\n\"5\"\" ash, old\",5,6,False\r\nNA,7,8,nan\r\n"
        ",9,1,true\r\nNa,2,3\r\n[low],4,5,7\r\n");
    CHECK(table.texts(0) == Words{"oak", "oak", "5\" ash, old", "(none)", "(none)", "Na", "[low]"});
    CHECK(table.columns[0].labels.size() == 4);
    CHECK(table.texts(3) == Words{"true", "TRUE", "False", "(none)", "true", "(none)", "7"});
    CHECK(table.columns[1].codes.empty());
    CHECK(std::isnan(table.columns[0].at(1)));
    CHECK(ReadTable("f(x) 1 2\ng 3 4\n").texts(0) == Words{"f(x)", "g"});
    CHECK(ReadTable("name,x,y\na,1,2\nb,3,4\nTotal,4,6\n").columns[0].labels.size() == 2);
}

TEST_CASE("a long column of text has each label once, on any number of threads") {
    const std::size_t distinct = GENERATE(3, 20'011);
    std::string text = "x,y,name\n";
    Words wanted;
    for (std::size_t row = 0; row < 50'000; ++row) {
        wanted.push_back(fmt::format("n{}", row % distinct));
        text += fmt::format("{}{},0.5,{}\n", row % 100 == 0 ? "# next\n" : "", row, wanted.back());
    }
    const ReadTable table(text);
    CHECK((table.texts(2) == wanted));
    CHECK(table.columns[2].labels.size() == distinct);
    const tbb::global_control one(tbb::global_control::max_allowed_parallelism, 1);
    CHECK((ReadTable(text).columns[2].codes == table.columns[2].codes));
}

}  // namespace filigree::test
