// The intended solution and the baseline for the time limit: scanf, a binary search over the
// minutes, and a greedy with a binary heap. O(T log^2 T).
// expect: AC AC AC AC AC

#include <algorithm>
#include <cstdio>
#include <queue>
#include <vector>

using namespace std;

struct Toy {
    int weight, size;
};

// Each weak robot, weakest first, takes the largest toys it can lift. Small robots get the rest.
static bool enough(int minutes, const vector<int>& weak, const vector<int>& small,
                   const vector<Toy>& toys) {
    priority_queue<int> sizes;
    size_t next = 0;
    for (int limit : weak) {
        while (next < toys.size() && toys[next].weight < limit) sizes.push(toys[next++].size);
        for (int m = 0; m < minutes && !sizes.empty(); m++) sizes.pop();
    }
    while (next < toys.size()) sizes.push(toys[next++].size);
    for (int limit : small) {
        for (int m = 0; m < minutes && !sizes.empty() && sizes.top() < limit; m++) sizes.pop();
    }
    return sizes.empty();
}

int main() {
    int A, B, T;
    if (scanf("%d %d %d", &A, &B, &T) != 3) return 1;
    vector<int> weak(A), small(B);
    vector<Toy> toys(T);
    for (int& limit : weak)
        if (scanf("%d", &limit) != 1) return 1;
    for (int& limit : small)
        if (scanf("%d", &limit) != 1) return 1;
    for (Toy& toy : toys)
        if (scanf("%d %d", &toy.weight, &toy.size) != 2) return 1;
    sort(weak.begin(), weak.end());
    sort(small.rbegin(), small.rend());
    sort(toys.begin(), toys.end(), [](Toy a, Toy b) { return a.weight < b.weight; });

    int low = 1, high = T;
    while (low < high) {
        int middle = (low + high) / 2;
        if (enough(middle, weak, small, toys)) high = middle;
        else low = middle + 1;
    }
    printf("%d\n", enough(low, weak, small, toys) ? low : -1);
}
