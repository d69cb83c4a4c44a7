// Radix sorts and merges replace each weight and size by the number of robots too feeble for it.
// The answer is bisected: the weak robots, weakest first, take the largest toys they can lift
// from a bucket queue, and what remains must fit the small robots.
#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;

struct Toy {
    int w, s;
};

template <class Item, class Key>
static void sortBy(vector<Item>& v, Key key) {
    int n = v.size();
    if (n < 24) {
        for (int i = 1; i < n; i++)
            for (int j = i; j > 0 && key(v[j - 1]) > key(v[j]); j--) swap(v[j - 1], v[j]);
        return;
    }
    int descents = 0;
    for (int i = 1; i < n; i++) descents += key(v[i - 1]) > key(v[i]);
    if (descents == 0) return;
    vector<Item> other(n);
    for (int shift = 0; shift < 32; shift += 8) {
        auto digit = [&](const Item& item) { return key(item) >> shift & 255; };
        int start[257] = {};
        for (const Item& item : v) start[digit(item) + 1]++;
        if (start[digit(v[0]) + 1] == n) continue;
        for (int d = 0; d < 256; d++) start[d + 1] += start[d];
        for (const Item& item : v) other[start[digit(item)]++] = item;
        v.swap(other);
    }
}

// A multiset of ranks below 65536, with three levels of bits to find the largest.
struct Queue {
    vector<int> count;
    unsigned long long low[1024] = {}, middle[16] = {}, top = 0;

    explicit Queue(int ranks) : count(ranks) {}
    static int highest(unsigned long long bits) { return 63 - __builtin_clzll(bits); }
    void push(int rank) {
        if (count[rank]++) return;
        low[rank >> 6] |= 1ULL << (rank & 63);
        middle[rank >> 12] |= 1ULL << (rank >> 6 & 63);
        top |= 1ULL << (rank >> 12);
    }
    void popLargest(int wanted) {
        while (wanted > 0 && top) {
            int t = highest(top), m = t << 6 | highest(middle[t]), rank = m << 6 | highest(low[m]);
            int taken = min(wanted, count[rank]);
            wanted -= taken;
            if (count[rank] -= taken) return;
            if (low[m] &= ~(1ULL << (rank & 63))) continue;
            if (middle[t] &= ~(1ULL << (m & 63))) continue;
            top &= ~(1ULL << t);
        }
    }
};

int solve(vector<int>& X, vector<int>& Y, vector<Toy>& toys) {
    int A = X.size(), B = Y.size(), T = toys.size();
    auto itself = [](int limit) { return limit; };
    sortBy(X, itself);
    sortBy(Y, itself);
    sortBy(toys, [](const Toy& toy) { return toy.s; });
    int passed = 0;
    for (Toy& toy : toys) {
        while (passed < B && Y[passed] <= toy.s) passed++;
        toy.s = passed;
    }
    sortBy(toys, [](const Toy& toy) { return toy.w; });
    passed = 0;
    for (Toy& toy : toys) {
        while (passed < A && X[passed] <= toy.w) passed++;
        toy.w = passed;
        if (toy.w == A && toy.s == B) return -1;
    }

    auto enough = [&](int minutes) {
        Queue queue(B + 1);
        int next = 0;
        for (int robot = 0; robot < A; robot++) {
            while (next < T && toys[next].w <= robot) queue.push(toys[next++].s);
            queue.popLargest(minutes);
        }
        while (next < T) queue.push(toys[next++].s);
        long long left = 0;
        for (int rank = B; rank >= 0; rank--) {
            left += queue.count[rank];
            if (left > 1LL * minutes * (B - rank)) return false;
        }
        return true;
    };
    int lo = (T + A + B - 1) / (A + B), hi = T;
    while (lo < hi) {
        int mid = (lo + hi) / 2;
        if (enough(mid)) hi = mid;
        else lo = mid + 1;
    }
    return lo;
}

static int readInt() {
    int c = getchar_unlocked(), value = 0;
    while (c != EOF && c < '0') c = getchar_unlocked();
    for (; c >= '0'; c = getchar_unlocked()) value = value * 10 + (c - '0');
    return value;
}

int main() {
    int weak = readInt(), small = readInt(), count = readInt();
    vector<int> X(weak), Y(small);
    vector<Toy> toys(count);
    for (int& x : X) x = readInt();
    for (int& y : Y) y = readInt();
    for (Toy& toy : toys) {
        toy.w = readInt();
        toy.s = readInt();
    }
    printf("%d\n", solve(X, Y, toys));
}
