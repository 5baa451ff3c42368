// An object behind an interface, held by value.
#pragma once

#include <concepts>
#include <utility>

namespace batten::detail {

/// Owns an object of a class derived from Base, which copies itself by a virtual `clone()`. May be empty.
template <class Base>
class cloned {
 public:
  cloned() = default;
  explicit cloned(const Base* made_by_new) : object_(made_by_new) {}
  cloned(const cloned& other) : object_(other.object_ == nullptr ? nullptr : other.object_->clone()) {}
  cloned(cloned&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  cloned& operator=(const cloned& other) {
    if (this != &other) *this = cloned(other);
    return *this;
  }
  cloned& operator=(cloned&& other) noexcept {
    delete std::exchange(object_, std::exchange(other.object_, nullptr));
    return *this;
  }
  ~cloned() { delete object_; }

  explicit operator bool() const { return object_ != nullptr; }
  const Base* operator->() const { return object_; }

 private:
  const Base* object_ = nullptr;
};

}  // namespace batten::detail
