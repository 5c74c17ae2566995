// SPDX-License-Identifier: GPL-3.0-or-later

// Decodes the words of a batch on several threads, each with a decoder of its own.
#pragma once

#include "common/parallel.h"
#include "interruptible.h"

#include <memory>

// Calls decode(decoder, begin, end) for ranges of `grain` words. `first` has checked the arguments,
// and is given back.
template <class Decoder, class Make, class Decode>
std::unique_ptr<Decoder> decode_ranges(std::unique_ptr<Decoder> first, const Make& make,
                                       std::size_t words, std::size_t grain, unsigned threads,
                                       const Decode& decode)
{
    std::vector<std::unique_ptr<Decoder>> decoders(gr::mldecode::thread_count(threads));
    decoders[0] = std::move(first);
    const interruptible running;
    gr::mldecode::parallel_for(words, grain, threads,
                               [&](unsigned worker, std::size_t begin, std::size_t end) {
                                   if (!decoders[worker])
                                       decoders[worker] = make();
                                   decode(*decoders[worker], begin, end);
                               });
    return std::move(decoders[0]);
}

// Calls decode(decoder, word) for each word of `length` values.
template <class Decoder, class Make, class Decode>
void decode_batch(std::unique_ptr<Decoder> first, const Make& make, std::size_t words,
                  std::size_t length, unsigned threads, const Decode& decode)
{
    decode_ranges(std::move(first), make, words, 1 + 4096 / (length + 1), threads,
                  [&](Decoder& decoder, std::size_t begin, std::size_t end) {
                      for (std::size_t word = begin; word < end; ++word)
                          decode(decoder, word);
                  });
}

// For decoders whose own decode_batch uses inter-frame SIMD. Each word has `count` bits.
template <class Decoder, class Make, class Result>
std::unique_ptr<Decoder> decode_inter_frame(std::unique_ptr<Decoder> first, const Make& make,
                                            unsigned threads, const float* soft, std::size_t words,
                                            std::size_t length, std::uint8_t* bits,
                                            std::size_t count, Result* results)
{
    // Several ranges for each thread, and where they are large, whole vectors of 16 frames.
    const std::size_t workers = gr::mldecode::thread_count(threads);
    const std::size_t share = words / (8 * workers);
    const std::size_t grain = workers == 1 ? words : share < 16 ? share : share / 16 * 16;
    return decode_ranges(std::move(first), make, words, std::max<std::size_t>(grain, 1), threads,
                         [&](Decoder& decoder, std::size_t begin, std::size_t end) {
                             decoder.decode_batch(soft + begin * length, end - begin, length,
                                                  bits + begin * count, results + begin);
                         });
}
