class Pieces {
    public static void main(String[] arguments) {
        int[][] held = new int[150 * 1024][];
        for (int i = 0; i < 6 * held.length; i++) held[i % held.length] = new int[250];
        System.out.println(held[7].length - 247);
    }
}
