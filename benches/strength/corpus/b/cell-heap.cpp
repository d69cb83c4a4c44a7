// A heap over cells. Toys that the same a weak and b small robots can carry are counted as one
// cell in a hash table. Weak robots with no cell between them work as one team, weakest team
// first, on the cells of lowest b; the small robots get the rest. The time is bisected between
// the average load and the time that would do if every toy were as awkward as the worst.
#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;
typedef long long ll;

static int readInt() {
    int c = getchar_unlocked(), value = 0;
    while (c != EOF && c < '0') c = getchar_unlocked();
    for (; c >= '0'; c = getchar_unlocked()) value = value * 10 + (c - '0');
    return value;
}

static vector<int> readLimits(int n) {
    vector<int> v(n);
    for (int &x : v) x = readInt();
    sort(v.begin(), v.end());
    return v;
}

// How many of the sorted limits are above the value.
static int able(const vector<int> &v, int value) {
    return v.end() - upper_bound(v.begin(), v.end(), value);
}

struct Cell {
    int a, b, count;
};
static int A, B, T;
static vector<Cell> cells;

const unsigned SLOTS = 1 << 21;
static struct Slot {
    unsigned key;
    int cell;  // counted from 1
} table[SLOTS];

static void addToy(int a, int b) {
    unsigned key = (unsigned)a << 16 | b;
    unsigned long long mixed = key * 0x9E3779B97F4A7C15ULL;
    unsigned p = (mixed ^ mixed >> 32) * 0x9E3779B97F4A7C15ULL >> 43;
    while (table[p].cell && table[p].key != key) p = (p + 1) % SLOTS;
    if (!table[p].cell) {
        cells.push_back({a, b, 0});
        table[p] = {key, (int)cells.size()};
    }
    cells[table[p].cell - 1].count++;
}

static bool fits(int k) {
    vector<int> pile(B + 1, 0), heap;  // the heap holds -b for every pile that is not empty
    for (size_t c = 0; c < cells.size();) {
        int a = cells[c].a;
        for (; c < cells.size() && cells[c].a == a; c++) {
            int b = cells[c].b;
            if (pile[b] == 0) {
                heap.push_back(-b);
                push_heap(heap.begin(), heap.end());
            }
            pile[b] += cells[c].count;
        }
        int team = a - (c < cells.size() ? cells[c].a : 0);
        ll room = (ll)k * team;
        while (room > 0 && !heap.empty()) {
            int b = -heap[0], n = min<ll>(room, pile[b]);
            room -= n;
            if ((pile[b] -= n) > 0) break;
            pop_heap(heap.begin(), heap.end());
            heap.pop_back();
        }
    }
    ll rest = 0;
    for (int b = 0; b <= B; b++) {
        rest += pile[b];
        if (rest > (ll)k * b) return false;
    }
    return true;
}

int main() {
    A = readInt(), B = readInt(), T = readInt();
    vector<int> X = readLimits(A), Y = readLimits(B);
    int fewest = A + B;
    for (int t = 0; t < T; t++) {
        int w = readInt(), s = readInt();
        int a = able(X, w), b = able(Y, s);
        fewest = min(fewest, a + b);
        addToy(a, b);
    }
    if (fewest == 0) return puts("-1"), 0;
    vector<int> place(A + 2, 0);
    for (Cell c : cells) place[A - c.a + 1]++;
    for (int a = 0; a <= A; a++) place[a + 1] += place[a];
    for (Cell c : vector<Cell>(cells)) cells[place[A - c.a]++] = c;

    int lo = (T + A + B - 1) / (A + B), hi = (T + fewest - 1) / fewest;
    if (lo < hi) {
        if (fits(lo)) hi = lo;
        else lo++;
    }
    while (lo < hi) {
        int mid = (lo + hi) / 2;
        if (fits(mid)) hi = mid;
        else lo = mid + 1;
    }
    printf("%d\n", lo);
}
