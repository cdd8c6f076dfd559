// What sets and maps are made of: a treap for searching, whose nodes are also chained in order for walking.
#pragma once
#include <bits/chain.h>
#include <functional>

namespace std {
template <class T> struct __TreeNode {
    T value;
    __TreeNode *next = nullptr, *previous = nullptr, *parent = nullptr, *lower = nullptr, *higher = nullptr;
    unsigned priority = 0; // no less than its children's

    __TreeNode(T &item) : value((T &&)item) {}
    template <class Key> __TreeNode(const Key &key, bool) : value() { (Key &)value.first = key; }
};

// T is the Key itself in a set. `Many` allows equal keys, which stay in the order of their insertion.
template <class Key, class T, class Less, bool Many> class __Tree {
  public:
    typedef __TreeNode<T> __Node;
    typedef Key key_type;
    typedef __ChainIterator<__Node, T> iterator;
    typedef __ChainIterator<__Node, T> const_iterator;
    __DERIVED_ITERATORS(T)
    __COMPARE_ITEMS(__Tree)

    __Tree() : __before() {}
    explicit __Tree(const Less &before) : __before(before) {}
    __Tree(const __Tree &other) : __before(other.__before) { insert(other.begin(), other.end()); }
    __Tree(__Tree &&other) : __before(other.__before) { swap(other); }
    ~__Tree() { __chain.delete_all(); }
    __Tree &operator=(__Tree other) { return swap(other), *this; }
    void swap(__Tree &other) { __swap_bytes(*this, other); }

    size_t size() const { return __chain.length; }
    iterator begin() const { return __at(__chain.first); }
    iterator end() const { return __at(nullptr); }
    void clear() { __chain.delete_all(), __root = nullptr; }

    iterator find(const Key &key) const { return __at(__find(key)); }
    bool contains(const Key &key) const { return __find(key) != nullptr; }
    size_t count(const Key &key) const { return Many ? upper_bound(key) - lower_bound(key) : contains(key); }
    iterator lower_bound(const Key &key) const { return __at(__first_from(key)); }
    iterator upper_bound(const Key &key) const { return __at(__first_after(key)); }
    pair<iterator, iterator> equal_range(const Key &key) const {
        return pair<iterator, iterator>(lower_bound(key), upper_bound(key));
    }

    auto insert(T item) {
        __Node *at = Many ? __first_after(__key(item)) : __first_from(__key(item));
        if constexpr (Many) {
            return __at(__add(new __Node(item), at));
        } else {
            bool absent = !__holds(at, __key(item));
            return pair<iterator, bool>(__at(absent ? __add(new __Node(item), at) : at), absent);
        }
    }

    // Among equal keys, the item goes as near before the hint as it can.
    iterator insert(iterator hint, T item) {
        __Node *at = __first_from(__key(item));
        if (!Many && __holds(at, __key(item)))
            return __at(at);
        if (!hint.__node || !__before(__key(hint.__node->value), __key(item)))
            while (at != hint.__node && __holds(at, __key(item)))
                at = at->next;
        return __at(__add(new __Node(item), at));
    }

    template <class It> void insert(It first, It last) {
        for (; first != last; ++first)
            insert(T(*first));
    }

    void insert(initializer_list<T> items) { insert(items.begin(), items.end()); }
    __EMPLACE(emplace, insert, T)

    iterator erase(iterator at) {
        __Node *node = at.__present();
        ++at;
        while (node->lower && node->higher)
            __lift(node->lower->priority > node->higher->priority ? node->lower : node->higher);
        __replace(node, node->lower ? node->lower : node->higher);
        __chain.detach(node);
        delete node;
        return at;
    }

    iterator erase(iterator first, iterator last) {
        while (first != last)
            first = erase(first);
        return last;
    }

    size_t erase(const Key &key) {
        size_t before = size();
        erase(lower_bound(key), upper_bound(key));
        return before - size();
    }

  protected:
    static const Key &__key(const T &item) {
        if constexpr (__is_same(Key, T))
            return item;
        else
            return item.first;
    }

    iterator __at(__Node *node) const { return iterator{node, &__chain}; }
    bool __holds(__Node *from, const Key &key) const { return from && !__before(key, __key(from->value)); }

    __Node *__find(const Key &key) const {
        __Node *node = __first_from(key);
        return __holds(node, key) ? node : nullptr;
    }

    __Node *__first_from(const Key &key) const {
        __Node *found = nullptr;
        for (__Node *node = __root; node;)
            node = __before(__key(node->value), key) ? node->higher : (found = node)->lower;
        return found;
    }

    __Node *__first_after(const Key &key) const {
        __Node *found = nullptr;
        for (__Node *node = __root; node;)
            node = __before(key, __key(node->value)) ? (found = node)->lower : node->higher;
        return found;
    }

    // Of two neighbours in order, one always has room for a child between them.
    __Node *__add(__Node *node, __Node *at) {
        __chain.attach(node, at);
        node->priority = __draws = __draws * 1664525U + 1013904223U;
        if (at && !at->lower)
            (node->parent = at)->lower = node;
        else if (node->previous)
            (node->parent = node->previous)->higher = node;
        else
            __root = node;
        while (node->parent && node->parent->priority < node->priority)
            __lift(node);
        return node;
    }

  private:
    __Chain<__Node> __chain;
    __Node *__root = nullptr;
    unsigned __draws = 0;
    Less __before;

    void __replace(__Node *old, __Node *node) {
        __Node *parent = old->parent;
        (!parent ? __root : parent->lower == old ? parent->lower : parent->higher) = node;
        if (node)
            node->parent = parent;
    }

    // Rotates the node into the place of its parent.
    void __lift(__Node *node) {
        __Node *parent = node->parent;
        bool is_lower = parent->lower == node;
        __Node *inner = is_lower ? node->higher : node->lower;
        __replace(parent, node);
        (is_lower ? parent->lower : parent->higher) = inner;
        (is_lower ? node->higher : node->lower) = parent;
        parent->parent = node;
        if (inner)
            inner->parent = parent;
    }
};
}

// The constructors of a class whose base is named __Base.
#define __TREE_CONSTRUCTORS(Name, T, Less) \
    Name() {} \
    explicit Name(const Less &before) : __Base(before) {} \
    Name(initializer_list<T> items) { this->insert(items); } \
    template <class It> Name(It first, It last) { this->insert(first, last); }

// The order of a hash table is the library's own affair, and a model's results could come to depend on it. So an
// unordered container is an ordered one that cannot be walked.
#define __UNORDERED(Name, T, Item) \
    Name() {} \
    explicit Name(size_t) {} \
    Name(initializer_list<Item> items) { this->insert(items); } \
    template <class It> Name(It first, It last) { this->insert(first, last); } \
    void reserve(size_t) {} \
    auto cbegin() const { return begin(); } \
    auto begin() const { \
        __REFUSE(T, "walking through a std::" #Name " is not supported, as its order depends on the C++ library; " \
                    "use a std::map or std::set"); \
        return this->end(); \
    }
