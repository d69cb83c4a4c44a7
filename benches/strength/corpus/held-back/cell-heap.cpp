// A toy's class on each side is the number of robots too feeble for it. A hash table merges
// toys with the same two classes into cells. The answer is bisected: the weak robots, weakest
// first, take the largest waiting toys from a heap of size classes, the small robots the rest.
#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;

static int readInt() {
    int c = getchar_unlocked(), value = 0;
    while (c != EOF && c < '0') c = getchar_unlocked();
    for (; c >= '0'; c = getchar_unlocked()) value = value * 10 + (c - '0');
    return value;
}

struct Cell {
    int w, s;
    int count;
};

static int A, B, T;
static vector<int> X, Y;
static vector<Cell> cells;

static const int TABLE_BITS = 21;
static int table[1 << TABLE_BITS];  // one more than an index into cells, or 0

static unsigned keyOf(int w, int s) { return (unsigned)w << 16 | s; }

static void addToy(int w, int s) {
    unsigned key = keyOf(w, s);
    unsigned at = key * 2654435761u >> (32 - TABLE_BITS);
    while (table[at]) {
        Cell &cell = cells[table[at] - 1];
        if (keyOf(cell.w, cell.s) == key) {
            cell.count++;
            return;
        }
        at = (at + 1) & ((1 << TABLE_BITS) - 1);
    }
    cells.push_back({w, s, 1});
    table[at] = cells.size();
}

static void sortCells() {
    vector<int> place(A + 2);
    for (const Cell &cell : cells) place[cell.w + 1]++;
    for (int w = 0; w <= A; w++) place[w + 1] += place[w];
    vector<Cell> sorted(cells.size());
    for (const Cell &cell : cells) sorted[place[cell.w]++] = cell;
    cells.swap(sorted);
}

static int heap[50002], heapSize;
static int waiting[50001];

static void push(int s) {
    int at = ++heapSize;
    for (; at > 1 && heap[at / 2] < s; at /= 2) heap[at] = heap[at / 2];
    heap[at] = s;
}

static void pop() {
    int last = heap[heapSize--], at = 1;
    while (2 * at <= heapSize) {
        int child = 2 * at;
        if (child < heapSize) child += heap[child + 1] > heap[child];
        if (heap[child] <= last) break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = last;
}

static bool feasible(int k) {
    heapSize = 0;
    fill(waiting, waiting + B + 1, 0);
    size_t p = 0;
    for (int i = 0; i < A; i++) {
        for (; p < cells.size() && cells[p].w <= i; p++) {
            if (waiting[cells[p].s] == 0) push(cells[p].s);
            waiting[cells[p].s] += cells[p].count;
        }
        int room = k;
        while (room > 0 && heapSize > 0) {
            int s = heap[1], take = min(room, waiting[s]);
            room -= take;
            waiting[s] -= take;
            if (waiting[s] == 0) pop();
        }
    }
    for (; p < cells.size(); p++) waiting[cells[p].s] += cells[p].count;
    if (waiting[B] > 0) return false;
    long long spare = 0;
    for (int j = B - 1; j >= 0; j--) {
        spare += k - waiting[j];
        if (spare < 0) return false;
    }
    return true;
}

static int classOf(const vector<int> &limits, int value) {
    if (limits.empty()) return 0;
    int at = 0;
    for (int n = limits.size(); n > 1; n -= n / 2) at += limits[at + n / 2 - 1] <= value ? n / 2 : 0;
    return at + (limits[at] <= value);
}

int main() {
    A = readInt(), B = readInt(), T = readInt();
    X.resize(A), Y.resize(B);
    for (int &x : X) x = readInt();
    for (int &y : Y) y = readInt();
    sort(X.begin(), X.end());
    sort(Y.begin(), Y.end());
    vector<Cell> toys;
    toys.reserve(T);
    int fewest = A + B;  // the least number of robots that can carry a toy
    for (int t = 0; t < T; t++) {
        int weight = readInt(), size = readInt();
        int w = classOf(X, weight), s = classOf(Y, size);
        fewest = min(fewest, A - w + B - s);
        toys.push_back({w, s, 1});
    }
    if (fewest == 0) return puts("-1"), 0;
    for (const Cell &toy : toys) addToy(toy.w, toy.s);
    sortCells();
    int lo = (T + A + B - 1) / (A + B);
    int hi = (T + fewest - 1) / fewest;
    while (lo < hi) {
        int mid = min((lo + hi) / 2, lo + lo / 2);  // the answer is usually near lo
        if (feasible(mid)) hi = mid;
        else lo = mid + 1;
    }
    printf("%d\n", lo);
}
