// Includes cpp-httplib, and undefines the `_res` macro of <resolv.h>, which clashes with a parameter name in
// Eigen.
#pragma once

#include <httplib.h>

#undef _res
