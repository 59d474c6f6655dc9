// Threads that share out the jobs of one parallel loop at a time. They start on first use.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace tw {

class Workers {
 public:
  using Work = std::function<void(int job, int worker)>;

  explicit Workers(int count) : count_(count < 1 ? 1 : count) {}

  ~Workers() {
    {
      std::lock_guard<std::mutex> lock(mutex_);
      closing_ = true;
      ++round_;
    }
    wake_.notify_all();
    for (std::thread& thread : threads_) thread.join();
  }

  int count() const { return count_; }

  // The caller is worker 0, and never waits for a thread that has not taken a job.
  void run(int jobs, const Work& work) {
    if (std::min(count_, jobs) <= 1) {
      for (int job = 0; job < jobs; ++job) work(job, 0);
      return;
    }
    hire(std::min(count_, jobs) - 1);
    {
      std::lock_guard<std::mutex> lock(mutex_);
      work_ = &work;
      jobs_ = jobs;
      next_ = 0;
      ++round_;
    }
    wake_.notify_all();
    take_jobs(0);
    spin_while([&] { return busy_ > 0; });
    std::unique_lock<std::mutex> lock(mutex_);
    idle_.wait(lock, [&] { return busy_ == 0; });
    work_ = nullptr;
    if (std::exception_ptr failure = std::move(failure_)) {
      failure_ = nullptr;
      std::rethrow_exception(failure);
    }
  }

 private:
  void hire(int wanted) {
    try {
      while (static_cast<int>(threads_.size()) < wanted)
        threads_.emplace_back([this, worker = static_cast<int>(threads_.size()) + 1] { serve(worker); });
    } catch (const std::system_error&) {
      // The threads that did start do all the jobs.
    }
  }

  void serve(int worker) {
    for (unsigned seen = 0;;) {
      spin_while([&] { return round_ == seen; });
      std::unique_lock<std::mutex> lock(mutex_);
      wake_.wait(lock, [&] { return round_ != seen; });
      if (closing_) return;
      seen = round_;
      if (!work_) continue;
      ++busy_;
      lock.unlock();
      take_jobs(worker);
      lock.lock();
      if (--busy_ == 0) idle_.notify_one();
    }
  }

  void take_jobs(int worker) {
    try {
      for (int job; (job = next_++) < jobs_;) (*work_)(job, worker);
    } catch (...) {
      std::lock_guard<std::mutex> lock(mutex_);
      failure_ = std::current_exception();
    }
  }

  // Waking a sleeping thread takes as long as a whole generation of a small problem.
  template <class Condition>
  static void spin_while(Condition waiting) {
    const auto until = std::chrono::steady_clock::now() + std::chrono::microseconds(150);
    while (waiting() && std::chrono::steady_clock::now() < until) std::this_thread::yield();
  }

  const int count_;
  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable wake_, idle_;
  const Work* work_ = nullptr;
  int jobs_ = 0;
  std::atomic<int> next_{0}, busy_{0};
  std::atomic<unsigned> round_{0};
  bool closing_ = false;
  std::exception_ptr failure_;
};

}  // namespace tw
