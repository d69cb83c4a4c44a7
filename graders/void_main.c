/* Linked with --wrap=main to a C program whose main returns nothing. Its exit status would
   otherwise be whatever was left in a register. */
void __real_main(int count, char **words);

int __wrap_main(int count, char **words) {
    __real_main(count, words);
    return 0;
}
