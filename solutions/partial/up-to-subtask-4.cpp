// Applies Hall's theorem to every corner, with a table of suffix sums. The table holds 1,000 robots
// and counts to 10,000 toys, and it aborts on more, so it scores 76.
// expect: AC RE AC AC RE

#include <algorithm>
#include <cassert>
#include <cstdio>
#include <vector>

using namespace std;

const int MOST_ROBOTS = 1000, MOST_TOYS = 10000;

// corner[i][j]: the toys that neither the i weakest nor the j smallest robots can carry.
static short corner[MOST_ROBOTS + 2][MOST_ROBOTS + 2];

static int read_int() {
    int value = 0;
    return scanf("%d", &value) == 1 ? value : 0;
}

int main() {
    int A = read_int(), B = read_int(), T = read_int();
    assert(T <= MOST_TOYS && A + B <= MOST_ROBOTS);
    vector<int> weak(A), small(B);
    for (int& limit : weak) limit = read_int();
    for (int& limit : small) limit = read_int();
    sort(weak.begin(), weak.end());
    sort(small.begin(), small.end());
    for (int toy = 0; toy < T; toy++) {
        int i = upper_bound(weak.begin(), weak.end(), read_int()) - weak.begin();
        int j = upper_bound(small.begin(), small.end(), read_int()) - small.begin();
        corner[i][j]++;
    }

    int minutes = 0;
    for (int i = A; i >= 0; i--) {
        for (int j = B; j >= 0; j--) {
            corner[i][j] += corner[i + 1][j] + corner[i][j + 1] - corner[i + 1][j + 1];
            int robots = (A - i) + (B - j);
            if (robots > 0) minutes = max(minutes, (corner[i][j] + robots - 1) / robots);
        }
    }
    printf("%d\n", corner[A][B] > 0 ? -1 : minutes);
}
