// <algorithm>: heaps and sorting. C++ leaves the order of equal items open, but a model's results can depend on it.
// So these make the comparisons that GNU's library makes, in its order, and leave every item where it would.
#pragma once
#include <bits/modify.h>

namespace std {
// Lets `value` rise from the vacant position `hole`, but not above `top`.
template <class It, class T, class Less> void __rise(It heap, long hole, long top, T &value, Less &before) {
    for (; hole > top && before(heap[(hole - 1) / 2], value); hole = (hole - 1) / 2)
        heap[hole] = std::move(heap[(hole - 1) / 2]);
    heap[hole] = std::move(value);
}

// Fills the vacant position `top`: the vacancy sinks to a leaf, and `value` rises from there.
template <class It, class T, class Less> void __settle(It heap, long size, long top, T &value, Less &before) {
    long hole = top;
    for (long child = 2 * hole + 1; child < size; hole = child, child = 2 * hole + 1) {
        if (child + 1 < size && !before(heap[child + 1], heap[child]))
            child++;
        heap[hole] = std::move(heap[child]);
    }
    std::__rise(heap, hole, top, value, before);
}

// Exchanges the top of the heap for the item at `outside`.
template <class It, class Less> void __replace_top(It heap, long size, It outside, Less &before) {
    auto value = std::move(*outside);
    *outside = std::move(*heap);
    std::__settle(heap, size, 0, value, before);
}

template <class It, class Less = __Less> void push_heap(It first, It last, Less before = Less()) {
    auto value = std::move(*(last - 1));
    std::__rise(first, last - first - 1, 0, value, before);
}

template <class It, class Less = __Less> void pop_heap(It first, It last, Less before = Less()) {
    if (last - first > 1)
        std::__replace_top(first, last - first - 1, last - 1, before);
}

template <class It, class Less = __Less> void make_heap(It first, It last, Less before = Less()) {
    for (long size = last - first, parent = size / 2 - 1; parent >= 0; parent--) {
        auto value = std::move(first[parent]);
        std::__settle(first, size, parent, value, before);
    }
}

template <class It, class Less = __Less> void sort_heap(It first, It last, Less before = Less()) {
    for (; last - first > 1; --last)
        std::pop_heap(first, last, before);
}

// Gathers the least items before `middle`, as a heap.
template <class It, class Less> void __select_least(It first, It middle, It last, Less &before) {
    std::make_heap(first, middle, before);
    for (It at = middle; at != last; ++at)
        if (before(*at, *first))
            std::__replace_top(first, middle - first, at, before);
}

template <class It, class Less = __Less> void partial_sort(It first, It middle, It last, Less before = Less()) {
    std::__select_least(first, middle, last, before);
    std::sort_heap(first, middle, before);
}

template <class It, class Less> void __insertion_sort(It first, It last, Less &before) {
    for (long next = 1, size = last - first; next < size; next++) {
        auto value = std::move(first[next]);
        long hole = next;
        for (; hole > 0 && before(value, first[hole - 1]); hole--)
            first[hole] = std::move(first[hole - 1]);
        first[hole] = std::move(value);
    }
}

template <class It, class Less> It __median(It a, It b, It c, Less &before) {
    if (before(*a, *b))
        return before(*b, *c) ? b : before(*a, *c) ? c : a;
    return before(*a, *c) ? a : before(*b, *c) ? c : b;
}

// Divides the range around the median of three items, and returns where the greater part starts.
template <class It, class Less> It __divide(It first, It last, Less &before) {
    std::iter_swap(first, std::__median(first + 1, first + (last - first) / 2, last - 1, before));
    for (It low = first + 1;; ++low) {
        while (before(*low, *first))
            ++low;
        do
            --last;
        while (before(*first, *last));
        if (!(low < last))
            return low;
        std::iter_swap(low, last);
    }
}

// How often a range may be divided before a heap takes over: twice the logarithm of its size.
inline int __divisions(long size) { return size > 1 ? 2 + __divisions(size / 2) : 0; }

// Leaves runs of at most 16 items unsorted among themselves.
template <class It, class Less> void __sort_roughly(It first, It last, int divisions, Less &before) {
    while (last - first > 16) {
        if (divisions-- == 0)
            return std::partial_sort(first, last, last, before);
        It cut = std::__divide(first, last, before);
        std::__sort_roughly(cut, last, divisions, before);
        last = cut;
    }
}

template <class It, class Less = __Less> void sort(It first, It last, Less before = Less()) {
    std::__sort_roughly(first, last, __divisions(last - first), before);
    std::__insertion_sort(first, last, before);
}

template <class It, class Less = __Less> void nth_element(It first, It nth, It last, Less before = Less()) {
    if (nth == last)
        return;
    for (int divisions = __divisions(last - first); last - first > 3; divisions--) {
        if (divisions == 0) {
            std::__select_least(first, nth + 1, last, before);
            return std::iter_swap(first, nth);
        }
        It cut = std::__divide(first, last, before);
        if (nth < cut)
            last = cut;
        else
            first = cut;
    }
    std::__insertion_sort(first, last, before);
}

// `spare` is raw memory for half the items.
template <class It, class T, class Less> void __merge_sort(It first, long size, T *spare, Less &before) {
    if (size <= 8)
        return std::__insertion_sort(first, first + size, before);
    long half = size / 2;
    std::__merge_sort(first, half, spare, before);
    std::__merge_sort(first + half, size - half, spare, before);
    for (long i = 0; i < half; i++)
        new (spare + i) T(std::move(first[i]));
    for (long left = 0, right = half, to = 0; left < half; to++) {
        if (right < size && before(first[right], spare[left])) {
            first[to] = std::move(first[right++]);
        } else {
            first[to] = std::move(spare[left]);
            (spare + left++)->~T();
        }
    }
}

template <class T> T *__raw_like(const T &, long count) { return (T *)__op_ALLOC(count * sizeof(T)); }

template <class It, class Less = __Less> void stable_sort(It first, It last, Less before = Less()) {
    if (first == last)
        return;
    auto spare = std::__raw_like(*first, (last - first) / 2);
    std::__merge_sort(first, last - first, spare, before);
    __op_FREE(spare);
}
}
