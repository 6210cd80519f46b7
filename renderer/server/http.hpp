// Includes cpp-httplib, without the macro of <resolv.h> that has the name of a parameter in Eigen.
#pragma once

#include <httplib.h>

#undef _res
