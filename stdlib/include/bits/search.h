// <algorithm>: what only reads a range.
#pragma once
#include <algorithm>

namespace std {
struct __Less {
    template <class T, class U> bool operator()(const T &a, const U &b) const { return a < b; }
};

struct __Equal {
    template <class T, class U> bool operator()(const T &a, const U &b) const { return a == b; }
};

template <class It, class Action> Action for_each(It first, It last, Action action) {
    for (; first != last; ++first)
        action(*first);
    return action;
}

template <class It, class T> It find(It first, It last, const T &value) {
    while (first != last && !(*first == value))
        ++first;
    return first;
}

template <class It, class Test> It find_if(It first, It last, Test test) {
    while (first != last && !test(*first))
        ++first;
    return first;
}

template <class It, class Test> It find_if_not(It first, It last, Test test) {
    while (first != last && test(*first))
        ++first;
    return first;
}

template <class It, class Test> bool all_of(It first, It last, Test test) { return std::find_if_not(first, last, test) == last; }
template <class It, class Test> bool any_of(It first, It last, Test test) { return std::find_if(first, last, test) != last; }
template <class It, class Test> bool none_of(It first, It last, Test test) { return !std::any_of(first, last, test); }

template <class It, class T> long count(It first, It last, const T &value) {
    long found = 0;
    for (; first != last; ++first)
        if (*first == value)
            found++;
    return found;
}

template <class It, class Test> long count_if(It first, It last, Test test) {
    long found = 0;
    for (; first != last; ++first)
        if (test(*first))
            found++;
    return found;
}

template <class It, class Other, class Same = __Equal> bool equal(It first, It last, Other other, Same same = Same()) {
    for (; first != last; ++first, ++other)
        if (!same(*first, *other))
            return false;
    return true;
}

template <class It, class Same = __Equal> It adjacent_find(It first, It last, Same same = Same()) {
    if (first != last)
        for (It after = first; ++after != last; ++first)
            if (same(*first, *after))
                return first;
    return last;
}

template <class It, class Less = __Less> It min_element(It first, It last, Less before = Less()) {
    It best = first;
    if (first != last)
        while (++first != last)
            if (before(*first, *best))
                best = first;
    return best;
}

template <class It, class Less = __Less> It max_element(It first, It last, Less before = Less()) {
    It best = first;
    if (first != last)
        while (++first != last)
            if (before(*best, *first))
                best = first;
    return best;
}

// Unlike max_element, this finds the last of the greatest.
template <class It, class Less = __Less> pair<It, It> minmax_element(It first, It last, Less before = Less()) {
    pair<It, It> found(std::min_element(first, last, before), first);
    for (; first != last; ++first)
        if (!before(*first, *found.second))
            found.second = first;
    return found;
}

template <class T> pair<T, T> minmax(T a, T b) { return b < a ? pair<T, T>(b, a) : pair<T, T>(a, b); }

template <class It, class Less = __Less> bool is_sorted(It first, It last, Less before = Less()) {
    if (first != last)
        for (It after = first; ++after != last; ++first)
            if (before(*after, *first))
                return false;
    return true;
}

template <class It, class T, class Less = __Less> It lower_bound(It first, It last, const T &value, Less before = Less()) {
    for (long size = last - first; size > 0;) {
        long half = size / 2;
        if (before(*(first + half), value))
            first = first + (half + 1), size -= half + 1;
        else
            size = half;
    }
    return first;
}

template <class It, class T, class Less = __Less> It upper_bound(It first, It last, const T &value, Less before = Less()) {
    for (long size = last - first; size > 0;) {
        long half = size / 2;
        if (before(value, *(first + half)))
            size = half;
        else
            first = first + (half + 1), size -= half + 1;
    }
    return first;
}

template <class It, class T, class Less = __Less>
pair<It, It> equal_range(It first, It last, const T &value, Less before = Less()) {
    return pair<It, It>(std::lower_bound(first, last, value, before), std::upper_bound(first, last, value, before));
}

template <class It, class T, class Less = __Less>
bool binary_search(It first, It last, const T &value, Less before = Less()) {
    first = std::lower_bound(first, last, value, before);
    return first != last && !before(value, *first);
}
}
