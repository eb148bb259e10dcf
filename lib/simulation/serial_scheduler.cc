// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulation/serial_scheduler.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>

namespace gr::coopnet {
namespace {

using PortCounts = std::map<basic_block_sptr, int>;

PortCounts connected(const flowgraph& flat, const endpoint& (edge::*side)() const)
{
    PortCounts counts;
    for (const edge& each : flat.edges()) {
        int& count = counts[(each.*side)().block()];
        count = std::max(count, (each.*side)().port() + 1);
    }
    return counts;
}

} // namespace

std::shared_ptr<SerialScheduler> SerialScheduler::of(const top_block& graph)
{
    // A flat_flowgraph's only base is flowgraph, but GNU Radio does not install its header.
    const auto flat = std::reinterpret_pointer_cast<flowgraph>(graph.flatten());
    basic_block_vector_t used = flat->calc_used_blocks();
    std::vector<std::shared_ptr<frame_block>> shared;
    for (const basic_block_sptr& block : flat->topological_sort(used)) {
        if (const auto framed = SerialBlock::fit_to_share(block)) {
            shared.push_back(framed);
        } else if (!std::dynamic_pointer_cast<blocks::null_sink>(block)) {
            return nullptr;
        }
    }
    if (!flat->msg_edges().empty()) {
        return nullptr;
    }
    flat->validate();
    return std::make_shared<SerialScheduler>(flat, shared);
}

SerialScheduler::SerialScheduler(flowgraph_sptr flat,
                                 const std::vector<std::shared_ptr<frame_block>>& blocks)
    : d_flat(std::move(flat)), d_is_awake(blocks.size())
{
    PortCounts outputs = connected(*d_flat, &edge::src);
    std::map<basic_block_sptr, size_t> numbers;
    for (const auto& block : blocks) {
        const size_t number = numbers[block] = d_blocks.size();
        d_neighbours.push_back({number});
        if (d_blocks.emplace_back(block, outputs[block], d_pool).is_source()) {
            d_sources.push_back(number);
        }
    }
    for (const edge& each : d_flat->edges()) {
        if (const auto reader = numbers.find(each.dst().block()); reader != numbers.end()) {
            const size_t writer = numbers.at(each.src().block());
            d_blocks[reader->second].connect(each.dst().port(),
                                             d_blocks[writer].output(each.src().port()));
            d_neighbours[writer].push_back(reader->second);
            d_neighbours[reader->second].push_back(writer);
        }
    }
}

// No item ever passes through these buffers.
void SerialScheduler::lay_out()
{
    PortCounts inputs = connected(*d_flat, &edge::dst);
    PortCounts outputs = connected(*d_flat, &edge::src);
    for (const basic_block_sptr& each : d_flat->calc_used_blocks()) {
        const block_sptr block = cast_to_block_sptr(each);
        block->set_detail(make_block_detail(inputs[each], outputs[each]));
        for (int port = 0; port < outputs[each]; ++port) {
            block->detail()->set_output(port, make_buffer(1, 1, 1, 1, block));
        }
    }
    for (const edge& each : d_flat->edges()) {
        const block_sptr reader = cast_to_block_sptr(each.dst().block());
        const buffer_sptr stream =
            cast_to_block_sptr(each.src().block())->detail()->output(each.src().port());
        reader->detail()->set_input(each.dst().port(), buffer_add_reader(stream, 0, reader));
    }
}

void SerialScheduler::start()
{
    lay_out();
    size_t batch_items = 0;
    for (const SerialBlock& block : d_blocks) {
        batch_items = std::max(batch_items, block.batch_items());
    }
    // More than any of GNU Radio's buffers would hold, so that what runs there cannot stick here.
    for (SerialBlock& block : d_blocks) {
        block.start(3 * batch_items);
    }
}

bool SerialScheduler::advance(size_t block, SerialBlock::Batch batch)
{
    if (!d_blocks[block].advance(batch)) {
        return false;
    }
    for (const size_t each : d_neighbours[block]) {
        if (!d_is_awake[each] && !d_blocks[each].is_source()) {
            d_is_awake[each] = true;
            d_awake.push_back(each);
            std::push_heap(d_awake.begin(), d_awake.end());
        }
    }
    return true;
}

bool SerialScheduler::advance_a_source()
{
    std::sort(d_sources.begin(), d_sources.end(), [this](size_t a, size_t b) {
        return d_blocks[a].frames_done() < d_blocks[b].frames_done();
    });
    return std::any_of(d_sources.begin(), d_sources.end(),
                       [this](size_t each) { return advance(each, SerialBlock::Batch::any); });
}

bool SerialScheduler::advance_any()
{
    for (size_t block = 0; block < d_blocks.size(); ++block) {
        if (advance(block, SerialBlock::Batch::any)) {
            return true;
        }
    }
    return false;
}

void SerialScheduler::wait()
{
    while (!d_stopped) {
        if (!d_awake.empty()) {
            std::pop_heap(d_awake.begin(), d_awake.end());
            const size_t furthest = d_awake.back();
            d_awake.pop_back();
            d_is_awake[furthest] = false;
            advance(furthest, SerialBlock::Batch::full);
        } else if (!advance_a_source() && !advance_any()) {
            break;
        }
    }
    for (SerialBlock& block : d_blocks) {
        block.end();
    }
}

} // namespace gr::coopnet
