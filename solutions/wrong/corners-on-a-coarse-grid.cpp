// It applies Hall's theorem on a grid of at most about 1,000 ranks a side: exact up to 1,000 robots
// of a kind, and too low when the deciding corner lies between the lines.
// expect: AC WA AC AC WA

#include "robots.h"

#include <algorithm>
#include <vector>

using namespace std;

// A toy by its ranks: how many weak and how many small robots cannot carry it.
struct Toy {
    int weak, small;
};

static int minutes_for(int toys, int robots) { return robots ? (toys + robots - 1) / robots : 0; }

// Every so many ranks from 0, and the last.
static vector<int> grid_lines(int robots) {
    vector<int> lines;
    for (int rank = 0; rank < robots; rank += (robots + 999) / 1000) lines.push_back(rank);
    lines.push_back(robots);
    return lines;
}

static int cell(const vector<int>& lines, int rank) {
    return upper_bound(lines.begin(), lines.end(), rank) - lines.begin() - 1;
}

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

    vector<int> rows = grid_lines(A), columns = grid_lines(B);
    vector<vector<int>> corner(rows.size() + 1, vector<int>(columns.size() + 1));
    for (Toy toy : toys) corner[cell(rows, toy.weak)][cell(columns, toy.small)]++;
    int minutes = 0;
    for (int i = rows.size() - 1; i >= 0; i--) {
        for (int j = columns.size() - 1; j >= 0; j--) {
            corner[i][j] += corner[i + 1][j] + corner[i][j + 1] - corner[i + 1][j + 1];
            minutes = max(minutes, minutes_for(corner[i][j], (A - rows[i]) + (B - columns[j])));
        }
    }
    return minutes;
}
