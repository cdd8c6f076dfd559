// What the containers share.
#pragma once
#include <bits/reverse.h>

namespace std {
template <class Items> bool __same_items(const Items &a, const Items &b) {
    if (a.size() != b.size())
        return false;
    for (auto x = a.begin(), y = b.begin(); x != a.end(); ++x, ++y)
        if (!(*x == *y))
            return false;
    return true;
}

template <class Items> bool __earlier_items(const Items &a, const Items &b) {
    auto x = a.begin(), y = b.begin();
    for (; x != a.end() && y != b.end(); ++x, ++y) {
        if (*x < *y)
            return true;
        if (*y < *x)
            return false;
    }
    return y != b.end();
}

template <class T> void __swap_bytes(T &a, T &b) {
    char kept[sizeof(T)];
    __native_memmove(kept, &a, sizeof(T));
    __native_memmove(&a, &b, sizeof(T));
    __native_memmove(&b, kept, sizeof(T));
}
}

#define __COMPARE_ITEMS(Type) \
    bool operator==(const Type &other) const { return __same_items(*this, other); } \
    bool operator<(const Type &other) const { return __earlier_items(*this, other); } \
    __OTHER_COMPARISONS(Type)

// Moving and assigning, for a container that can be copied and whose zero bytes are empty.
#define __MOVE_AND_ASSIGN(Type) \
    Type(Type &&other) { __swap_bytes(*this, other); } \
    Type &operator=(Type other) { return __swap_bytes(*this, other), *this; } \
    void swap(Type &other) { __swap_bytes(*this, other); }

// name(values) is add(T(values)), for up to six values.
#define __EMPLACE(name, add, T) \
    auto name() { return add(T()); } \
    template <class A> auto name(A a) { return add(T((A &&)a)); } \
    template <class A, class B> auto name(A a, B b) { return add(T(a, b)); } \
    template <class A, class B, class C> auto name(A a, B b, C c) { return add(T(a, b, c)); } \
    template <class A, class B, class C, class D> auto name(A a, B b, C c, D d) { return add(T(a, b, c, d)); } \
    template <class A, class B, class C, class D, class E> auto name(A a, B b, C c, D d, E e) { \
        return add(T(a, b, c, d, e)); \
    } \
    template <class A, class B, class C, class D, class E, class F> auto name(A a, B b, C c, D d, E e, F f) { \
        return add(T(a, b, c, d, e, f)); \
    }

// The constructors and assign() of a sequence, from its clear() and push_back(). Two integers are a count and a value.
#define __SEQUENCE(Type, T) \
    Type() {} \
    explicit Type(size_t count) { resize(count); } \
    Type(size_t count, const T &value) { resize(count, value); } \
    Type(initializer_list<T> items) { __append(items.begin(), items.end()); } \
    Type(const Type &other) { __append(other.begin(), other.end()); } \
    template <class It> Type(It first, It last) { assign(first, last); } \
    void assign(size_t count, T value) { clear(), resize(count, value); } \
    void assign(initializer_list<T> items) { assign(items.begin(), items.end()); } \
    template <class It> void assign(It first, It last) { \
        clear(); \
        if constexpr (__is_integral(It)) \
            resize((size_t)first, (T)last); \
        else \
            __append(first, last); \
    } \
    __MOVE_AND_ASSIGN(Type) \
    __COMPARE_ITEMS(Type) \
    __EMPLACE(emplace_back, push_back, T)
