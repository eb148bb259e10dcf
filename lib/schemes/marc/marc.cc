// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/simd.h>
#include <gnuradio/coopnet/marc.h>

namespace gr::coopnet {
namespace {

std::array<const float*, MarcCode::users> users_of(const MarcCode& code, frame_batch& batch,
                                                   size_t frame)
{
    return {batch.in<float>(0) + frame * code.n(0), batch.in<float>(1) + frame * code.n(1)};
}

} // namespace

marc_combiner::marc_combiner(std::shared_ptr<const MarcCode> code, bool check_crc)
    : frame_block("marc_combiner", {frames_of<float>(code->n(0)), frames_of<float>(code->n(1))},
                  {frames_of<uint8_t>(code->relay_n()), frames_of<float>(1)}),
      d_code(std::move(code)), d_relay(*d_code, check_crc)
{
    select_simd();
}

void marc_combiner::process(frame_batch& batch)
{
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        const unsigned mask = d_relay.combine(users_of(*d_code, batch, frame),
                                              batch.out<uint8_t>(0) + frame * d_code->relay_n());
        batch.out<float>(1)[frame] = static_cast<float>(mask);
    }
}

marc_decoder::marc_decoder(std::shared_ptr<const MarcCode> code, const MarcSettings& settings)
    : frame_block("marc_decoder",
                  {frames_of<float>(code->n(0)), frames_of<float>(code->n(1)),
                   frames_of<float>(code->relay_n()), frames_of<float>(1)},
                  {frames_of<uint8_t>(code->k(0)), frames_of<uint8_t>(code->k(1)),
                   optional_frames_of<float>(settings.iterations)}),
      d_code(std::move(code)), d_iterations(settings.iterations), d_decoder(*d_code, settings)
{
    select_simd();
}

unsigned marc_decoder::checked_mask(float value)
{
    for (unsigned mask = 0; mask <= MarcCode::both_users; ++mask) {
        if (value == static_cast<float>(mask)) {
            return mask;
        }
    }
    report("bad mask", "the relay's mask is not 0, 1, 2 or 3, so its parity is ignored");
    return 0;
}

void marc_decoder::process(frame_batch& batch)
{
    auto* progress = batch.out<float>(2);
    for (size_t frame = 0; frame < batch.frames; ++frame) {
        d_decoder.decode({users_of(*d_code, batch, frame),
                          batch.in<float>(2) + frame * d_code->relay_n(),
                          checked_mask(batch.in<float>(3)[frame])},
                         {{batch.out<uint8_t>(0) + frame * d_code->k(0),
                           batch.out<uint8_t>(1) + frame * d_code->k(1)},
                          progress == nullptr ? nullptr : progress + frame * d_iterations});
    }
    for (size_t user = 0; user < MarcCode::users; ++user) {
        check_llrs(*d_code->user_code(user), batch, user);
    }
}

} // namespace gr::coopnet
