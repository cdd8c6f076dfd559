// Reverse iterators, and the members that a container derives from its begin() and end().
#pragma once
#include <utility>

namespace std {
template <class It, class T> struct __Reverse {
    It __base;

    It base() const { return __base; }
    T &operator*() const { return *(__base - 1); }
    T *operator->() const { return &**this; }
    T &operator[](long steps) const { return *(*this + steps); }
    __Reverse &operator++() { return --__base, *this; }
    __Reverse &operator--() { return ++__base, *this; }
    __Reverse operator++(int) { return __Reverse{__base--}; }
    __Reverse operator--(int) { return __Reverse{__base++}; }
    __Reverse &operator+=(long steps) { return __base = __base - steps, *this; }
    __Reverse &operator-=(long steps) { return __base = __base + steps, *this; }
    __Reverse operator+(long steps) const { return __Reverse{__base - steps}; }
    __Reverse operator-(long steps) const { return __Reverse{__base + steps}; }
    long operator-(const __Reverse &other) const { return other.__base - __base; }
    bool operator==(const __Reverse &other) const { return __base == other.__base; }
    bool operator<(const __Reverse &other) const { return other.__base < __base; }
    __OTHER_COMPARISONS(__Reverse)
};
}

// There is one reverse iterator for constant and changeable containers alike.
#define __DERIVED_ITERATORS(T) \
    typedef T value_type; \
    typedef T &reference; \
    typedef const T &const_reference; \
    typedef size_t size_type; \
    typedef long difference_type; \
    typedef __Reverse<iterator, T> reverse_iterator; \
    typedef __Reverse<iterator, T> const_reverse_iterator; \
    const_iterator cbegin() const { return begin(); } \
    const_iterator cend() const { return end(); } \
    reverse_iterator rbegin() const { return reverse_iterator{(iterator)end()}; } \
    reverse_iterator rend() const { return reverse_iterator{(iterator)begin()}; } \
    reverse_iterator crbegin() const { return rbegin(); } \
    reverse_iterator crend() const { return rend(); } \
    bool empty() const { return size() == 0; }
