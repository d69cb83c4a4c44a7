// Repair of a greedy. Toys are offered to the weak robots from the heaviest down; when these are
// out of time, a heap evicts the toy that the most small robots can carry. If the evicted toys
// overload the j roomiest small robots, the time jumps to the least that the toys which only
// those j can carry allow, and the greedy runs again.
#include <algorithm>
#include <cstdio>
#include <functional>
#include <vector>
using namespace std;

struct Toy {
    int weight, size;
    int weak, small;  // how many robots of each kind can carry it
};
static int A, B, T;
static vector<int> X, Y;
static vector<Toy> toys;
static int heap[1000002], held;

static int readInt() {
    int c, value = 0;
    do c = getchar_unlocked();
    while (c != EOF && c < '0');
    for (; c >= '0'; c = getchar_unlocked()) value = value * 10 + (c - '0');
    return value;
}

static vector<int> readLimits(int n) {
    vector<int> limits(n);
    for (int &limit : limits) limit = readInt();
    sort(limits.begin(), limits.end(), greater<int>());
    return limits;
}

// Quicksort, heaviest first, that leaves short pieces to a final insertion sort.
static void roughSort(int lo, int hi, unsigned seed) {
    if (hi - lo <= 16) return;
    seed = seed * 1664525 + 1013904223;
    int pivot = toys[lo + (seed >> 8) % (hi - lo + 1)].weight;
    int i = lo, j = hi;
    while (i <= j) {
        while (toys[i].weight > pivot) i++;
        while (toys[j].weight < pivot) j--;
        if (i <= j) swap(toys[i++], toys[j--]);
    }
    roughSort(lo, j, seed);
    roughSort(i, hi, seed + 1);
}

static void sortToys() {
    roughSort(0, T - 1, 1);
    for (int t = 1; t < T; t++)
        for (int p = t; p > 0 && toys[p - 1].weight < toys[p].weight; p--) swap(toys[p - 1], toys[p]);
}

static void push(int value) {
    int at = ++held;
    for (; at > 1 && heap[at / 2] < value; at /= 2) heap[at] = heap[at / 2];
    heap[at] = value;
}

static int replaceTop(int value) {
    int old = heap[1], at = 1;
    while (2 * at <= held) {
        int child = 2 * at;
        if (child < held && heap[child + 1] > heap[child]) child++;
        if (heap[child] <= value) break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = value;
    return old;
}

// How many small robots form the most overloaded group, or -1 if k minutes suffice.
static int overloaded(int k) {
    vector<int> evicted(B + 1);
    held = 0;
    for (const Toy &toy : toys) {
        if (held < (long long)k * toy.weak) push(toy.small);
        else if (held > 0 && toy.small < heap[1]) evicted[replaceTop(toy.small)]++;
        else evicted[toy.small]++;
    }
    int group = -1;
    long long worst = 0, total = 0;
    for (int j = 0; j <= B; j++) {
        total += evicted[j];
        long long excess = total - (long long)k * j;
        if (excess > worst) worst = excess, group = j;
    }
    return group;
}

static int leastTime(int group) {
    int count = 0, least = 0;
    for (const Toy &toy : toys) {
        if (toy.small > group) continue;
        int robots = max(1, toy.weak + group);
        least = max(least, (++count + robots - 1) / robots);
    }
    return least;
}

int main() {
    A = readInt(), B = readInt(), T = readInt();
    X = readLimits(A);
    Y = readLimits(B);
    toys.resize(T);
    for (Toy &toy : toys) toy.weight = readInt(), toy.size = readInt();
    sortToys();
    int lifting = 0;
    for (Toy &toy : toys) {
        while (lifting < A && X[lifting] > toy.weight) lifting++;
        toy.weak = lifting;
        toy.small = lower_bound(Y.begin(), Y.end(), toy.size, greater<int>()) - Y.begin();
        if (toy.weak + toy.small == 0) return puts("-1"), 0;
    }
    int k = leastTime(B);
    while (k < T) {
        int group = overloaded(k);
        if (group < 0) break;
        k = max(k + 1, leastTime(group));
    }
    printf("%d\n", k);
}
