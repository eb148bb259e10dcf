// SPDX-License-Identifier: GPL-3.0-or-later
#include "timed_block.h"

#include <algorithm>

namespace gr::coopnet {

timed_block::timed_block(const std::string& name, size_t antennas, const Ports& outputs,
                         double sample_rate, int least_samples)
    : queued_block(name, Ports(antennas, sizeof(Sample)), outputs), d_sample_rate(sample_rate),
      d_least_samples(least_samples)
{
}

void timed_block::require_items(gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), d_least_samples);
}

void timed_block::advance(gr_vector_int& available, gr_vector_const_void_star& inputs)
{
    constexpr size_t samples_in_cache = 1 << 14;
    const int count = std::min(*std::min_element(available.begin(), available.end()), most_samples);
    std::vector<const Sample*> antennas;
    for (const void* input : inputs) {
        antennas.push_back(static_cast<const Sample*>(input));
    }
    size_t done = 0;
    const auto take_until = [&](size_t end) {
        while (end > done) {
            const size_t piece = std::min(end - done, samples_in_cache);
            take_samples(antennas, piece);
            for (const Sample*& samples : antennas) {
                samples += piece;
            }
            done += piece;
        }
    };

    std::vector<tag_t> tags;
    get_tags_in_window(tags, 0, 0, count, d_time_key);
    for (const tag_t& tag : tags) {
        take_until(tag.offset - nitems_read(0));
        set_time(samples_of(tag.value, d_sample_rate), count - done);
    }
    take_until(count);
    consume_each(count);
}

} // namespace gr::coopnet
