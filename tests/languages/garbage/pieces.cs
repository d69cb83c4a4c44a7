class Pieces {
    static void Main() {
        var held = new int[150 * 1024][];
        for (int i = 0; i < 6 * held.Length; i++) held[i % held.Length] = new int[240];
        System.Console.WriteLine(held[7].Length - 237);
    }
}
