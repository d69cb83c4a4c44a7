package ioi.day2;

import java.io.*;
import java.util.*;

public class ToyRobots {
    static StreamTokenizer input = new StreamTokenizer(new BufferedReader(new InputStreamReader(System.in)));

    static int number() throws IOException {
        input.nextToken();
        return (int) input.nval;
    }

    static int[] limits(int count) throws IOException {
        int[] all = new int[count];
        for (int i = 0; i < count; i++) all[i] = number();
        Arrays.sort(all);
        return all;
    }

    static int tooLow(int[] limits, int value) {
        int low = 0, high = limits.length;
        while (low < high) {
            int middle = (low + high) / 2;
            if (limits[middle] <= value) low = middle + 1; else high = middle;
        }
        return low;
    }

    static boolean suffices(int k, int a, List<List<Integer>> toys) {
        int[] parent = new int[a + 1], minutes = new int[a];
        Arrays.setAll(parent, i -> i);
        long room = 0;
        for (int j = toys.size() - 1; j >= 0; j--, room += k) {
            for (int r : toys.get(j)) {
                while (parent[r] != r) r = parent[r] = parent[parent[r]];
                if (r == a && --room < 0) return false;
                if (r < a && ++minutes[r] == k) parent[r] = r + 1;
            }
        }
        return true;
    }

    public static void main(String[] arguments) throws IOException {
        int a = number(), b = number(), t = number();
        int[] x = limits(a), y = limits(b);
        List<List<Integer>> toys = new ArrayList<>();
        for (int j = 0; j <= b; j++) toys.add(new ArrayList<>());
        for (int toy = 0; toy < t; toy++) {
            int weakest = tooLow(x, number());
            toys.get(tooLow(y, number())).add(weakest);
        }
        int low = 1, high = t + 1;
        while (low < high) {
            int k = (low + high) / 2;
            if (suffices(k, a, toys)) high = k; else low = k + 1;
        }
        System.out.println(low > t ? -1 : low);
    }
}
