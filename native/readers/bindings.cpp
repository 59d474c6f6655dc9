// Reads plain decimal numbers, separated by white space, as Python's `float` would.
//
// A number of up to 15 digits and its power of ten are both exact floats, so one operation rounds it
// correctly (Clinger 1990). Any other text is left to the caller. It takes a few nanoseconds a character.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string_view.h>

#include <optional>
#include <string_view>

#include "model/arrays.hpp"

using namespace nb::literals;
using namespace tw;

namespace {

constexpr int kMostDigits = 15;
constexpr double kPowers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                              1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

bool is_space(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }

// Appends the digits at `at` to `value`, and returns how many there were.
int take_digits(const char*& at, const char* end, std::uint64_t& value) {
  const char* first = at;
  for (; at < end && *at >= '0' && *at <= '9'; ++at) value = 10 * value + (*at - '0');
  return static_cast<int>(std::min<std::ptrdiff_t>(at - first, 1000));
}

bool take_minus(const char*& at, const char* end) {
  return at < end && (*at == '-' || *at == '+') && *at++ == '-';
}

bool take_number(const char*& at, const char* end, double& number) {
  const bool negative = take_minus(at, end);
  std::uint64_t digits = 0, exponent = 0;
  const int whole = take_digits(at, end, digits);
  const int decimals = at < end && *at == '.' ? take_digits(++at, end, digits) : 0;
  int power = -decimals;
  if (at < end && (*at == 'e' || *at == 'E')) {
    const int sign = take_minus(++at, end) ? -1 : 1, length = take_digits(at, end, exponent);
    if (length == 0 || length > 3) return false;
    power += sign * static_cast<int>(exponent);
  }
  if (whole + decimals == 0 || whole + decimals > kMostDigits || std::abs(power) > 22) return false;
  number = static_cast<double>(static_cast<std::int64_t>(digits));
  if (power != 0) number = power < 0 ? number / kPowers[-power] : number * kPowers[power];
  if (negative) number = -number;
  return at == end || is_space(*at);
}

bool read(std::string_view text, int width, std::vector<double>& numbers) {
  // Pages that are never written cost nothing.
  numbers.reserve(text.size() / 2 + 1);
  std::size_t line_start = 0;
  for (const char *at = text.data(), *end = at + text.size();;) {
    if (at == end || *at == '\n') {
      if (width && numbers.size() != line_start && numbers.size() != line_start + width) return false;
      if (at++ == end) return true;
      line_start = numbers.size();
    } else if (is_space(*at)) {
      ++at;
    } else if (!take_number(at, end, numbers.emplace_back())) {
      return false;
    }
  }
}

std::optional<OutArray<double>> parse_decimals(std::string_view text, int width) {
  std::vector<double> numbers;
  if (!without_gil([&] { return read(text, width, numbers); })) return std::nullopt;
  return to_array(std::move(numbers));
}

}  // namespace

NB_MODULE(_kernels, module) {
  module.def("parse_decimals", &parse_decimals, "text"_a, "width"_a = 0,
             "None unless every word is a plain number and, given a width, each line has that many or none.");
}
