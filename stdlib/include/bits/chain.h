// Nodes in a doubly linked chain, which lists, sets and maps all walk. A Node has `value`, `next` and `previous`.
#pragma once
#include <bits/container.h>

namespace std {
template <class Node> struct __Chain {
    Node *first = nullptr, *last = nullptr;
    size_t length = 0;

    // Before `at`, or last when that is null.
    void attach(Node *node, Node *at) {
        node->next = at;
        node->previous = at ? at->previous : last;
        (node->previous ? node->previous->next : first) = node;
        (at ? at->previous : last) = node;
        length++;
    }

    void detach(Node *node) {
        (node->previous ? node->previous->next : first) = node->next;
        (node->next ? node->next->previous : last) = node->previous;
        length--;
    }

    void delete_all() {
        while (first) {
            Node *node = first;
            first = node->next;
            delete node;
        }
        last = nullptr;
        length = 0;
    }
};

// The end is a null node, which lies between the last node and the first.
template <class Node, class T> struct __ChainIterator {
    Node *__node = nullptr;
    const __Chain<Node> *__chain = nullptr;

    Node *__present() const { return __node ? __node : (__native_fail("the iterator is at the end of its container"), __node); }
    T &operator*() const { return __present()->value; }
    T *operator->() const { return &__present()->value; }
    __ChainIterator &operator++() { return __node = __node ? __node->next : __chain->first, *this; }
    __ChainIterator &operator--() { return __node = __node ? __node->previous : __chain->last, *this; }
    __ChainIterator operator++(int) { return std::exchange(*this, *this + 1); }
    __ChainIterator operator--(int) { return std::exchange(*this, *this - 1); }
    __ChainIterator operator-(long steps) const { return *this + -steps; }
    bool operator==(const __ChainIterator &other) const { return __node == other.__node; }
    bool operator!=(const __ChainIterator &other) const { return __node != other.__node; }

    __ChainIterator operator+(long steps) const {
        __ChainIterator at = *this;
        for (; steps > 0; steps--)
            ++at;
        for (; steps < 0; steps++)
            --at;
        return at;
    }

    long operator-(__ChainIterator from) const {
        long steps = 0;
        for (; from.__node != __node; steps++)
            from.__node = from.__present()->next;
        return steps;
    }
};
}
