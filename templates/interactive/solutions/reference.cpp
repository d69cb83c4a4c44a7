// Halves the range with each question. std::endl flushes the output.
#include <iostream>

int main() {
    long long least = 1, most;
    std::cin >> most;
    while (least < most) {
        long long middle = (least + most) / 2;
        std::cout << "? " << middle << std::endl;
        int is_greater;
        std::cin >> is_greater;
        if (is_greater) least = middle + 1;
        else most = middle;
    }
    std::cout << "! " << least << std::endl;
}
