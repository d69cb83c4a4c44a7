// It applies Hall's theorem only to the whole and to corners with a toy at their tip, but two
// different toys may set a corner's two sides.
// expect: AC AC WA WA WA

#include "robots.h"

#include <algorithm>
#include <vector>

using namespace std;

// A toy by its ranks: how many weak and how many small robots cannot carry it.
struct Toy {
    int weak, small;
};

static int minutes_for(int toys, int robots) { return robots ? (toys + robots - 1) / robots : 0; }

int putaway(int A, int B, int T, int X[], int Y[], int W[], int S[]) {
    sort(X, X + A);
    sort(Y, Y + B);
    vector<Toy> toys;
    for (int i = 0; i < T; i++) {
        int weak = upper_bound(X, X + A, W[i]) - X;
        int small = upper_bound(Y, Y + B, S[i]) - Y;
        if (weak == A && small == B) return -1;
        toys.push_back({weak, small});
    }
    sort(toys.begin(), toys.end(),
         [](Toy a, Toy b) { return a.weak != b.weak ? a.weak > b.weak : a.small > b.small; });

    vector<int> tree(B + 2);  // a Fenwick tree of the toys so far, largest rank first
    int minutes = minutes_for(T, A + B);
    for (Toy toy : toys) {
        int place = B - toy.small + 1, in_corner = 0;
        for (int i = place; i <= B + 1; i += i & -i) tree[i]++;
        for (int i = place; i > 0; i -= i & -i) in_corner += tree[i];
        minutes = max(minutes, minutes_for(in_corner, (A - toy.weak) + (B - toy.small)));
    }
    return minutes;
}
