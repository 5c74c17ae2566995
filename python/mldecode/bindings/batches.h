// Decodes the words of a batch on several threads, each with a decoder of its own.
#pragma once

#include "common/parallel.h"
#include "interruptible.h"

#include <memory>

// `first` has checked the arguments. Calls decode(decoder, word) for each word of `length` values.
template <class Decoder, class Make, class Decode>
void decode_batch(std::unique_ptr<Decoder> first, const Make& make, std::size_t words,
                  std::size_t length, unsigned threads, const Decode& decode)
{
    std::vector<std::unique_ptr<Decoder>> decoders(gr::mldecode::thread_count(threads));
    decoders[0] = std::move(first);
    const interruptible running;
    gr::mldecode::parallel_for(words, 1 + 4096 / (length + 1), threads,
                               [&](unsigned worker, std::size_t begin, std::size_t end) {
                                   if (!decoders[worker])
                                       decoders[worker] = make();
                                   for (std::size_t word = begin; word < end; ++word)
                                       decode(*decoders[worker], word);
                               });
}

// For decoders that have a decode_batch of their own. Each word has `count` bits. Returns `first`.
template <class Decoder, class Make, class Result>
std::unique_ptr<Decoder> decode_in_lanes(std::unique_ptr<Decoder> first, const Make& make,
                                         unsigned threads, const float* soft, std::size_t words,
                                         std::size_t length, std::uint8_t* bits, std::size_t count,
                                         Result* results)
{
    std::vector<std::unique_ptr<Decoder>> decoders(gr::mldecode::thread_count(threads));
    decoders[0] = std::move(first);
    // Several pieces for each thread, and where they are large, whole vectors of 16 frames.
    const std::size_t share = words / (8 * decoders.size());
    const std::size_t grain = decoders.size() == 1 ? words : share < 16 ? share : share / 16 * 16;
    const interruptible running;
    gr::mldecode::parallel_for(words, std::max<std::size_t>(grain, 1), threads,
                               [&](unsigned worker, std::size_t begin, std::size_t end) {
                                   if (!decoders[worker])
                                       decoders[worker] = make();
                                   decoders[worker]->decode_batch(
                                       soft + begin * length, end - begin, length,
                                       bits + begin * count, results + begin);
                               });
    return std::move(decoders[0]);
}
