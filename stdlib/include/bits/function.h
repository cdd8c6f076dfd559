// std::function, for up to four parameters. It owns a copy of what it calls, and knows it through three functions.
#pragma once
#include <memory>

#define __CALLABLE(typed_after_comma, names_after_comma, typed, names) \
    void *__target = nullptr; \
    R (*__call)(void *__LIST typed_after_comma) = nullptr; \
    void *(*__copy)(void *) = nullptr; \
    void (*__drop)(void *) = nullptr; \
\
  public: \
    function() {} \
    function(nullptr_t) {} \
    function(const function &other) : __call(other.__call), __copy(other.__copy), __drop(other.__drop) { \
        __target = other.__target ? __copy(other.__target) : nullptr; \
    } \
    template <class F> function(F callee) : __target(new F(callee)) { \
        __call = [](void *target __LIST typed_after_comma) -> R { return (R)(*(F *)target)names; }; \
        __copy = [](void *target) -> void * { return new F(*(F *)target); }; \
        __drop = [](void *target) { delete (F *)target; }; \
    } \
    ~function() { \
        if (__target) \
            __drop(__target); \
    } \
    function &operator=(function other) { \
        std::swap(__target, other.__target), std::swap(__call, other.__call); \
        std::swap(__copy, other.__copy), std::swap(__drop, other.__drop); \
        return *this; \
    } \
    explicit operator bool() const { return __target != nullptr; } \
    R operator() typed const { \
        if (!__target) \
            __native_fail("an empty std::function is called"); \
        return __call(__target __LIST names_after_comma); \
    }
#define __LIST(...) __VA_ARGS__

namespace std {
template <class Signature> class function;
template <class R> class function<R()> { __CALLABLE((), (), (), ()) };
template <class R, class A> class function<R(A)> { __CALLABLE((, A a), (, a), (A a), (a)) };
template <class R, class A, class B> class function<R(A, B)> { __CALLABLE((, A a, B b), (, a, b), (A a, B b), (a, b)) };
template <class R, class A, class B, class C> class function<R(A, B, C)> {
    __CALLABLE((, A a, B b, C c), (, a, b, c), (A a, B b, C c), (a, b, c))
};
template <class R, class A, class B, class C, class D> class function<R(A, B, C, D)> {
    __CALLABLE((, A a, B b, C c, D d), (, a, b, c, d), (A a, B b, C c, D d), (a, b, c, d))
};
}
