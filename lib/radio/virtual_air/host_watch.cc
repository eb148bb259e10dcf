// SPDX-License-Identifier: GPL-3.0-or-later
#include "host_watch.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <thread>

namespace gr::coopnet::air {
namespace {

using namespace std::chrono_literals;
constexpr const char* threads_folder = "/proc/self/task";
constexpr auto longest_wait = 2s;
constexpr size_t usual_suspects = 2;

enum class State { resting, busy, gone };

State state_in(int status_file)
{
    std::array<char, 64> line{};
    if (pread(status_file, line.data(), line.size() - 1, 0) <= 0) {
        return State::gone;
    }
    // "id (name) S ...", where R is running or ready to, and D is waiting for a disk.
    const char* name_end = std::strrchr(line.data(), ')');
    const bool busy = name_end != nullptr && (name_end[2] == 'R' || name_end[2] == 'D');
    return busy ? State::busy : State::resting;
}

int64_t cpu_nanoseconds(clockid_t clock)
{
    timespec time{};
    clock_gettime(clock, &time);
    return time.tv_sec * 1'000'000'000 + time.tv_nsec;
}

/// Linux's number for a thread's processor time, which pthreads gives only to its owner.
clockid_t clock_of(long thread) { return static_cast<clockid_t>(-8 * (thread + 1) + 6); }

std::string name_in(const std::filesystem::path& folder)
{
    std::string name;
    std::getline(std::ifstream(folder / "comm"), name);
    return name;
}

} // namespace

HostWatch::~HostWatch()
{
    for (const Thread& thread : d_threads) {
        close(thread.status_file);
    }
}

void HostWatch::find_threads()
{
    // The folder has a link for each thread, which is cheaper to count than to list.
    struct stat folder = {};
    if (stat(threads_folder, &folder) != 0 || folder.st_nlink == d_folder_links) {
        return;
    }
    d_folder_links = folder.st_nlink;
    std::error_code error;
    for (std::filesystem::directory_iterator entry(threads_folder, error), end; entry != end;
         entry.increment(error)) {
        const long id = std::atol(entry->path().filename().c_str());
        const auto is_it = [&](const Thread& thread) { return thread.id == id; };
        if (std::none_of(d_threads.begin(), d_threads.end(), is_it)) {
            const int file = open((entry->path() / "stat").c_str(), O_RDONLY | O_CLOEXEC);
            // Half of a node's threads are idle pools, which unlike GNU Radio's have no name.
            const bool dormant =
                name_in(entry->path()) == name_in("/proc/self") && state_in(file) == State::resting;
            d_threads.push_back({id, file, 0, dormant ? cpu_nanoseconds(clock_of(id)) : -1});
        }
    }
}

/// Among the first `count`.
bool HostWatch::any_busy(size_t count)
{
    thread_local const long self = gettid();
    for (size_t i = 0; i < std::min(count, d_threads.size()); ++i) {
        Thread& thread = d_threads[i];
        if (thread.id == self ||
            (thread.dormant_at >= 0 && cpu_nanoseconds(clock_of(thread.id)) == thread.dormant_at)) {
            continue;
        }
        thread.dormant_at = -1;
        const State state = state_in(thread.status_file);
        if (state == State::gone) {
            close(thread.status_file);
            d_threads.erase(d_threads.begin() + static_cast<ptrdiff_t>(i));
            d_folder_links = 0;
            return true;
        }
        if (state == State::busy) {
            ++thread.times_busy;
            for (; i > 0 && d_threads[i].times_busy > d_threads[i - 1].times_busy; --i) {
                std::swap(d_threads[i], d_threads[i - 1]);
            }
            return true;
        }
    }
    return false;
}

bool HostWatch::all_idle()
{
    // Work can pass to a thread that we have already seen asleep. But then another has run
    // meanwhile, and the process has used more processor time than we have.
    const int64_t own = cpu_nanoseconds(CLOCK_THREAD_CPUTIME_ID);
    const int64_t all = cpu_nanoseconds(CLOCK_PROCESS_CPUTIME_ID);
    find_threads();
    if (any_busy(d_threads.size())) {
        return false;
    }
    const int64_t all_used = cpu_nanoseconds(CLOCK_PROCESS_CPUTIME_ID) - all;
    return all_used <= cpu_nanoseconds(CLOCK_THREAD_CPUTIME_ID) - own;
}

void HostWatch::wait_until_idle(bool thorough)
{
    const auto deadline = std::chrono::steady_clock::now() + longest_wait;
    for (auto pause = 100us; thorough ? !all_idle() : any_busy(usual_suspects);
         pause = std::min(2 * pause, 800us)) {
        if (std::chrono::steady_clock::now() > deadline) {
            return;
        }
        std::this_thread::sleep_for(pause);
    }
}

} // namespace gr::coopnet::air
