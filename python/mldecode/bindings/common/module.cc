// SPDX-License-Identifier: GPL-3.0-or-later

#include "centred.h"

#include <gnuradio/mldecode/instruction_set.h>

PYBIND11_MODULE(common, module)
{
    using namespace gr::mldecode;
    module.attr("version") = MLDECODE_VERSION;
    module.def("instruction_sets", &instruction_sets,
               "The instruction sets that this processor runs, best first.");
    module.def("instruction_set", &instruction_set,
               "The instruction set in use: the best one, unless MLDECODE_ISA names another.");
    module.def("set_instruction_set", &set_instruction_set);
    module.def("is_centred", &is_centred);
    module.def("is_plain_row", &is_plain_row);
}
