// One triangle over the whole picture, at the depth of the sky.
void main()
{
    gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 1.0 - 2.0 / 65536.0, 1.0);
}
