// Choices by their names, as a configuration file has them.
#pragma once

#include "../error.hpp"

#include <cstddef>
#include <string>
#include <string_view>

namespace batten::detail {

template <class Choice>
struct named_choice {
  const char* name;
  Choice choice;
};

/// Ignores letter case and surrounding white space, and takes a space or `-` for `_`.
constexpr bool is_spelling_of(std::string_view text, std::string_view name) {
  constexpr std::string_view blank = " \t\r\n";
  if (text.find_first_not_of(blank) == std::string_view::npos) return false;
  text = text.substr(0, text.find_last_not_of(blank) + 1).substr(text.find_first_not_of(blank));
  for (std::size_t k = 0; k < text.size() && k < name.size(); ++k) {
    const char c = text[k];
    if ((c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c == ' ' || c == '-' ? '_' : c) != name[k]) return false;
  }
  return text.size() == name.size();
}

/// Fails with the list of names if the text is none of them.
template <class Choice, std::size_t Count>
Choice choice_named(std::string_view text, const named_choice<Choice> (&all)[Count], const char* who) {
  for (const named_choice<Choice>& one : all) {
    if (is_spelling_of(text, one.name)) return one.choice;
  }
  std::string names;
  for (const named_choice<Choice>& one : all) names.append(names.empty() ? "" : ", ").append(one.name);
  refuse(who, "\"", std::string(text.substr(0, 80)).c_str(), "\" is not one of: ", names.c_str());
}

}  // namespace batten::detail
