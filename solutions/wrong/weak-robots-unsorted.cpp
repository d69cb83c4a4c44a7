// It takes the weak robots in the order of the input.
// expect: WA WA WA WA WA

#include "robots.h"

#include <algorithm>
#include <queue>
#include <vector>

using namespace std;

struct Toy {
    int weight, size;
};

// Each weak robot in turn takes the largest toys it can lift. Small robots get the rest.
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

int putaway(int A, int B, int T, int X[], int Y[], int W[], int S[]) {
    vector<int> weak(X, X + A), small(Y, Y + B);
    vector<Toy> toys(T);
    for (int i = 0; i < T; i++) toys[i] = {W[i], S[i]};
    sort(small.rbegin(), small.rend());
    sort(toys.begin(), toys.end(), [](Toy a, Toy b) { return a.weight < b.weight; });

    int low = 1, high = T + 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (enough(middle, weak, small, toys)) high = middle;
        else low = middle + 1;
    }
    return low > T ? -1 : low;
}
