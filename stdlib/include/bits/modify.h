// <algorithm>: what copies, fills and rearranges.
#pragma once
#include <bits/search.h>

namespace std {
template <class It, class Other> void iter_swap(It a, Other b) { std::swap(*a, *b); }

template <class It, class Out> Out copy(It first, It last, Out out) {
    for (; first != last; ++first, ++out)
        *out = *first;
    return out;
}

template <class It, class Out> Out copy_n(It first, long size, Out out) { return std::copy(first, first + size, out); }

template <class It, class Out, class Test> Out copy_if(It first, It last, Out out, Test test) {
    for (; first != last; ++first)
        if (test(*first))
            *out = *first, ++out;
    return out;
}

template <class It, class Out> Out copy_backward(It first, It last, Out out) {
    while (first != last)
        *--out = *--last;
    return out;
}

template <class It, class T> void fill(It first, It last, T value) {
    for (; first != last; ++first)
        *first = value;
}

template <class Out, class T> Out fill_n(Out out, long size, T value) {
    for (; size > 0; size--, ++out)
        *out = value;
    return out;
}

template <class It, class Make> void generate(It first, It last, Make make) {
    for (; first != last; ++first)
        *first = make();
}

template <class It, class Out, class Change> Out transform(It first, It last, Out out, Change change) {
    for (; first != last; ++first, ++out)
        *out = change(*first);
    return out;
}

template <class It, class Other, class Out, class Join> Out transform(It first, It last, Other other, Out out, Join join) {
    for (; first != last; ++first, ++other, ++out)
        *out = join(*first, *other);
    return out;
}

template <class It, class T> void replace(It first, It last, const T &old, const T &value) {
    for (; first != last; ++first)
        if (*first == old)
            *first = value;
}

template <class It, class Test, class T> void replace_if(It first, It last, Test test, const T &value) {
    for (; first != last; ++first)
        if (test(*first))
            *first = value;
}

template <class It, class Test> It remove_if(It first, It last, Test test) {
    It out = first = std::find_if(first, last, test);
    if (first != last)
        while (++first != last)
            if (!test(*first))
                *out = std::move(*first), ++out;
    return out;
}

template <class T> struct __Equals {
    const T *value;
    template <class U> bool operator()(const U &item) const { return item == *value; }
};

template <class It, class T> It remove(It first, It last, const T &value) {
    return std::remove_if(first, last, __Equals<T>{&value});
}

template <class Items, class Test> size_t erase_if(Items &items, Test test) {
    size_t before = items.size();
    for (auto at = items.begin(); at != items.end();) {
        if (test(*at))
            at = items.erase(at);
        else
            ++at;
    }
    return before - items.size();
}

template <class Items, class T> size_t erase(Items &items, T value) { return std::erase_if(items, __Equals<T>{&value}); }

template <class It, class Same = __Equal> It unique(It first, It last, Same same = Same()) {
    It out = first = std::adjacent_find(first, last, same);
    if (first == last)
        return last;
    for (++first; ++first != last;)
        if (!same(*out, *first))
            *++out = std::move(*first);
    return ++out;
}

template <class It> void reverse(It first, It last) {
    for (; first != last && first != --last; ++first)
        std::iter_swap(first, last);
}

template <class It> It rotate(It first, It middle, It last) {
    std::reverse(first, middle);
    std::reverse(middle, last);
    std::reverse(first, last);
    return first + (last - middle);
}

// Swaps from both ends inward, which decides the order within each part.
template <class It, class Test> It partition(It first, It last, Test test) {
    for (; (first = std::find_if_not(first, last, test)) != last; ++first) {
        do {
            if (--last == first)
                return first;
        } while (!test(*last));
        std::iter_swap(first, last);
    }
    return first;
}

template <class It, class Less = __Less> bool next_permutation(It first, It last, Less before = Less()) {
    if (first == last)
        return false;
    It tail = last - 1;
    while (tail != first && !before(*(tail - 1), *tail))
        --tail;
    if (tail != first) {
        It larger = last - 1;
        while (!before(*(tail - 1), *larger))
            --larger;
        std::iter_swap(tail - 1, larger);
    }
    std::reverse(tail, last);
    return tail != first;
}

// Walks two sorted ranges, and keeps what is in the first only, in both, and in the second only, as asked.
template <class It, class Other, class Out, class Less>
Out __combine(It a, It a_last, Other b, Other b_last, Out out, Less before, bool only_a, bool both, bool only_b) {
    while (a != a_last || b != b_last) {
        bool from_a = b == b_last || (a != a_last && before(*a, *b));
        bool from_b = !from_a && (a == a_last || before(*b, *a));
        if (from_b && only_b)
            *out = *b, ++out;
        else if (!from_b && (from_a ? only_a : both))
            *out = *a, ++out;
        if (!from_b)
            ++a;
        if (!from_a)
            ++b;
    }
    return out;
}

#define __SET_OPERATION(name, only_a, both, only_b) \
    template <class It, class Other, class Out, class Less = __Less> \
    Out name(It a, It a_last, Other b, Other b_last, Out out, Less before = Less()) { \
        return std::__combine(a, a_last, b, b_last, out, before, only_a, both, only_b); \
    }

__SET_OPERATION(set_union, true, true, true)
__SET_OPERATION(set_intersection, false, true, false)
__SET_OPERATION(set_difference, true, false, false)
__SET_OPERATION(set_symmetric_difference, true, false, true)

template <class It, class Other, class Out, class Less = __Less>
Out merge(It a, It a_last, Other b, Other b_last, Out out, Less before = Less()) {
    for (; a != a_last && b != b_last; ++out) {
        if (before(*b, *a))
            *out = *b, ++b;
        else
            *out = *a, ++a;
    }
    return std::copy(b, b_last, std::copy(a, a_last, out));
}
}
