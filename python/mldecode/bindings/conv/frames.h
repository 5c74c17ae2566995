// SPDX-License-Identifier: GPL-3.0-or-later

// Decodes frames, with a decoder that is kept from one call to the next.
#pragma once

#include "arrays.h"
#include "batches.h"

#include <gnuradio/mldecode/conv_decoder.h>

class __attribute__((visibility("hidden"))) kept_frame_decoder
{
    using decoder = gr::mldecode::conv_word_decoder;
    using result = gr::mldecode::conv_result;

public:
    kept_frame_decoder(gr::mldecode::conv_code code, const std::string& mode,
                       gr::mldecode::conv_options options, unsigned threads)
        : code_(std::move(code)), mode_(gr::mldecode::conv_mode_named(mode)),
          options_(std::move(options)), threads_(threads), idle_(make())
    {
    }

    // Fills in a new object of the class `answer`, past its constructor: a frozen dataclass takes
    // as long to set its fields as a short frame takes to decode.
    py::object decode(const py::array& given, const py::type& answer)
    {
        const dense_array<float> soft = as_dense(given);
        const std::size_t length = soft.size();
        py::array_t<std::uint8_t> bits(static_cast<py::ssize_t>(code_.bits_in_word(length, mode_)));
        std::uint8_t* const out = bits.mutable_data();
        std::unique_ptr<decoder> own = take();
        result found;
        {
            const interruptible running;
            found = own->decode(soft.data(), length, out);
        }
        keep(std::move(own), length, found.work);
        auto made = py::reinterpret_steal<py::object>(
            PyType_GenericAlloc(reinterpret_cast<PyTypeObject*>(answer.ptr()), 0));
        if (!made)
            throw py::error_already_set();
        if (found.work != last_work_) {
            work_ = int64_(found.work);
            last_work_ = found.work;
        }
        const py::handle values[] = {bits, work_, certified_[found.certified]};
        for (std::size_t field = 0; field < fields_.size(); ++field)
            if (PyObject_GenericSetAttr(made.ptr(), fields_[field].ptr(), values[field].ptr()) != 0)
                throw py::error_already_set();
        return made;
    }

    py::tuple decode_batch(const dense_array<float>& soft)
    {
        std::vector<py::ssize_t> shape(soft.shape(), soft.shape() + soft.ndim() - 1);
        py::array_t<std::int64_t> work(shape);
        py::array_t<bool> certified(shape);
        const std::size_t length = soft.shape(soft.ndim() - 1);
        const std::size_t count = code_.bits_in_word(length, mode_);
        shape.push_back(static_cast<py::ssize_t>(count));
        py::array_t<std::uint8_t> bits(shape);
        std::uint8_t* const out = bits.mutable_data();
        std::vector<result> results(work.size());
        std::unique_ptr<decoder> used = decode_inter_frame(
            take(), [this] { return make(); }, threads_, soft.data(), results.size(), length, out,
            count, results.data());
        std::int64_t most_work = 0;
        std::int64_t* all_work = work.mutable_data();
        bool* all_certified = certified.mutable_data();
        for (const result& found : results) {
            *all_work++ = found.work;
            *all_certified++ = found.certified;
            most_work = std::max(most_work, found.work);
        }
        keep(std::move(used), length, most_work);
        return py::make_tuple(bits, work, certified);
    }

private:
    static py::object interned(const char* name)
    {
        return py::module_::import("sys").attr("intern")(name);
    }

    static py::object of_numpy(const char* name) { return py::module_::import("numpy").attr(name); }

    // Spares NumPy's conversion of what needs none.
    static dense_array<float> as_dense(const py::array& given)
    {
        return py::isinstance<dense_array<float>>(given)
                   ? py::reinterpret_borrow<dense_array<float>>(given)
                   : dense_array<float>(given);
    }

    std::unique_ptr<decoder> make() const
    {
        return std::make_unique<decoder>(code_, mode_, options_);
    }

    // Both run under the GIL, so no two threads share a decoder. One that threw is not kept, and
    // nor is one that has grown large.
    std::unique_ptr<decoder> take() { return idle_ ? std::move(idle_) : make(); }

    void keep(std::unique_ptr<decoder> used, std::size_t length, std::int64_t work)
    {
        if (length <= 1 << 17 && work <= 1 << 22)
            idle_ = std::move(used);
    }

    gr::mldecode::conv_code code_;
    gr::mldecode::conv_mode mode_;
    gr::mldecode::conv_options options_;
    unsigned threads_;
    std::unique_ptr<decoder> idle_;

    std::array<py::object, 3> fields_{interned("bits"), interned("work"), interned("certified")};
    std::array<py::object, 2> certified_{of_numpy("False_"), of_numpy("True_")};
    py::object int64_ = of_numpy("int64");
    // Frames of one length mostly take the same work.
    std::int64_t last_work_ = -1;
    py::object work_;
};
