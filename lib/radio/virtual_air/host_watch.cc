// SPDX-License-Identifier: GPL-3.0-or-later
#include "host_watch.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <filesystem>
#include <thread>

namespace gr::coopnet::air {
namespace {

using namespace std::chrono_literals;
constexpr const char* threads_folder = "/proc/self/task";
constexpr auto longest_wait = 2s;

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

} // namespace

HostWatch::~HostWatch()
{
    for (const auto& [thread, file] : d_status_files) {
        close(file);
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
        const long thread = std::atol(entry->path().filename().c_str());
        if (d_status_files.count(thread) == 0) {
            d_status_files[thread] = open((entry->path() / "stat").c_str(), O_RDONLY | O_CLOEXEC);
        }
    }
}

bool HostWatch::any_busy()
{
    const long self = gettid();
    const auto suspect = d_status_files.find(d_last_busy);
    if (suspect != d_status_files.end() && d_last_busy != self &&
        state_in(suspect->second) == State::busy) {
        return true;
    }
    find_threads();
    for (auto entry = d_status_files.begin(); entry != d_status_files.end(); ++entry) {
        const State state = entry->first == self ? State::resting : state_in(entry->second);
        if (state == State::gone) {
            close(entry->second);
            d_status_files.erase(entry);
            d_folder_links = 0;
            return true;
        }
        if (state == State::busy) {
            d_last_busy = entry->first;
            return true;
        }
    }
    return false;
}

void HostWatch::wait_until_idle()
{
    // Work can pass between two threads unseen while we look at the others. That costs the host
    // one more packet of latency, now and then.
    const auto deadline = std::chrono::steady_clock::now() + longest_wait;
    while (any_busy() && std::chrono::steady_clock::now() < deadline) {
        std::this_thread::sleep_for(50us);
    }
}

} // namespace gr::coopnet::air
