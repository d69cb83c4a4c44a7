// The intended solution as a function: a binary search over the minutes, and a greedy with a
// binary heap. O(T log^2 T).
// expect: AC AC AC AC AC

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "robots.h"

using namespace std;

int putaway(int A, int B, int T, int X[], int Y[], int W[], int S[]) {
    vector<pair<int, int>> toys(T);
    for (int i = 0; i < T; i++) toys[i] = {W[i], S[i]};
    sort(toys.begin(), toys.end());
    sort(X, X + A);
    sort(Y, Y + B, greater<int>());

    // Each weak robot, weakest first, takes the largest toys it can lift. Small robots get the rest.
    auto enough = [&](int minutes) {
        priority_queue<int> sizes;
        int next = 0;
        for (int i = 0; i < A; i++) {
            while (next < T && toys[next].first < X[i]) sizes.push(toys[next++].second);
            for (int m = 0; m < minutes && !sizes.empty(); m++) sizes.pop();
        }
        while (next < T) sizes.push(toys[next++].second);
        for (int i = 0; i < B; i++) {
            for (int m = 0; m < minutes && !sizes.empty() && sizes.top() < Y[i]; m++) sizes.pop();
        }
        return sizes.empty();
    };

    int low = 1, high = T + 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (enough(middle)) high = middle;
        else low = middle + 1;
    }
    return low > T ? -1 : low;
}
