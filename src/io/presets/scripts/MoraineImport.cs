// Builds Unity terrains from a folder that Moraine's Unity preset wrote.
// Copy this file into Assets/Editor, once for each project, and choose Tools > Import Moraine Terrain.
using System;
using System.Collections.Generic;
using System.IO;
using UnityEditor;
using UnityEngine;

public class MoraineImport
{
    // The members of import.json that are needed here.
    [Serializable]
    public class Description
    {
        public string preset;
        public float min, max, size_x, size_y;
        public int width, tiles_x, tiles_y;
        public bool tiled, holes, color_map;
        public string[] textures;
        public float[] texture_sizes;
    }

    const int BandRows = 32;

    readonly string source, assets;
    readonly Description about;
    readonly int cells; // along a tile's side
    readonly Vector2 tileSize;

    [MenuItem("Tools/Import Moraine Terrain")]
    static void Choose()
    {
        string path = EditorUtility.OpenFilePanel("Choose import.json", "", "json");
        if (!string.IsNullOrEmpty(path))
            Import(path);
    }

    // Makes a new folder of assets, and returns the parent of the new terrains.
    public static GameObject Import(string path)
    {
        Description about = JsonUtility.FromJson<Description>(File.ReadAllText(path));
        if (about.preset != "unity" || about.textures == null)
            throw new InvalidDataException(path + " is not from Moraine's Unity preset; export it again");
        return new MoraineImport(Path.GetDirectoryName(Path.GetFullPath(path)), about).Build();
    }

    MoraineImport(string source, Description about)
    {
        this.source = source;
        this.about = about;
        cells = (about.width - 1) / about.tiles_x;
        tileSize = new Vector2(about.size_x / about.tiles_x, about.size_y / about.tiles_y);
        string guid = AssetDatabase.CreateFolder("Assets", Path.GetFileName(source) + " Terrain");
        assets = AssetDatabase.GUIDToAssetPath(guid);
    }

    GameObject Build()
    {
        var layers = new List<TerrainLayer>();
        for (int i = 0; i < about.textures.Length; i++)
        {
            Texture2D texture = AddTexture(about.textures[i], TextureWrapMode.Repeat);
            var repeat = new Vector2(about.texture_sizes[i], about.texture_sizes[i]);
            layers.Add(AddLayer(Path.GetFileNameWithoutExtension(about.textures[i]), texture, repeat, Vector2.zero));
        }
        Texture2D colors = about.color_map ? AddTexture("colormap.png", TextureWrapMode.Clamp) : null;
        Texture2D cover = about.color_map ? ReadPicture("colormap.png") : null;

        var parent = new GameObject(Path.GetFileName(source));
        for (int row = 0; row < about.tiles_y; row++)
            for (int column = 0; column < about.tiles_x; column++)
            {
                // Files count their rows from the north, and Unity from the south.
                string tile = about.tiled ? "_x" + column + "_y" + row : "";
                var corner = new Vector2(column * tileSize.x, (about.tiles_y - 1 - row) * tileSize.y);
                var own = new List<TerrainLayer>(layers);
                if (about.color_map)
                    own.Add(AddLayer("colormap" + tile, colors, new Vector2(about.size_x, about.size_y), corner));

                GameObject terrain = Terrain.CreateTerrainGameObject(AddTile(tile, own.ToArray(), cover, corner));
                terrain.name = "Terrain" + tile;
                terrain.transform.parent = parent.transform;
                terrain.transform.position = new Vector3(corner.x, about.min, corner.y);
                terrain.GetComponent<Terrain>().allowAutoConnect = true;
            }
        if (about.color_map)
            UnityEngine.Object.DestroyImmediate(cover);
        AssetDatabase.SaveAssets();
        Undo.RegisterCreatedObjectUndo(parent, "Import Moraine Terrain");
        return parent;
    }

    Texture2D AddTexture(string name, TextureWrapMode wrapping)
    {
        string path = assets + "/" + name;
        File.Copy(Path.Combine(source, name), path);
        AssetDatabase.ImportAsset(path);
        var importer = (TextureImporter)AssetImporter.GetAtPath(path);
        importer.alphaSource = TextureImporterAlphaSource.None; // a layer would take it for smoothness
        importer.wrapMode = wrapping;
        importer.maxTextureSize = 8192;
        importer.SaveAndReimport();
        return AssetDatabase.LoadAssetAtPath<Texture2D>(path);
    }

    TerrainLayer AddLayer(string name, Texture2D texture, Vector2 size, Vector2 offset)
    {
        var layer = new TerrainLayer { diffuseTexture = texture, tileSize = size, tileOffset = offset };
        AssetDatabase.CreateAsset(layer, assets + "/" + name + ".terrainlayer");
        return layer;
    }

    TerrainData AddTile(string tile, TerrainLayer[] layers, Texture2D cover, Vector2 corner)
    {
        var data = new TerrainData();
        data.heightmapResolution = cells + 1;
        data.alphamapResolution = cells;
        data.size = new Vector3(tileSize.x, about.max - about.min, tileSize.y);
        // Saved before it is painted, so that its splat textures become part of the asset.
        AssetDatabase.CreateAsset(data, assets + "/terrain" + tile + ".asset");
        data.terrainLayers = layers;
        SetHeights(data, tile);
        SetWeights(data, tile, cover, corner);
        if (about.holes)
            SetHoles(data, tile);
        return data;
    }

    void SetHeights(TerrainData data, string tile)
    {
        byte[] bytes = File.ReadAllBytes(Path.Combine(source, "heightmap" + tile + ".raw"));
        var heights = new float[cells + 1, cells + 1];
        for (int z = 0, at = 0; z <= cells; z++)
            for (int x = 0; x <= cells; x++, at += 2)
                heights[z, x] = (bytes[at] | bytes[at + 1] << 8) / 65535f;
        data.SetHeights(0, 0, heights);
    }

    // The colour map is the last layer, and takes as much of the weight as its alpha says.
    void SetWeights(TerrainData data, string tile, Texture2D cover, Vector2 corner)
    {
        int materials = about.textures.Length;
        var splats = new List<Color32[]>();
        for (int first = 0; first < materials; first += 4)
            splats.Add(ReadPixels("splatmap_" + (first / 4 + 1) + tile + ".png"));
        var band = new float[BandRows, cells, data.terrainLayers.Length];
        for (int z = 0; z < cells; z++)
        {
            for (int x = 0; x < cells; x++)
            {
                float share = 0;
                if (about.color_map)
                {
                    float u = (corner.x + tileSize.x * x / (cells - 1)) / about.size_x;
                    float v = (corner.y + tileSize.y * z / (cells - 1)) / about.size_y;
                    band[z % BandRows, x, materials] = share = cover.GetPixelBilinear(u, v).a;
                }
                for (int i = 0; i < materials; i++)
                    band[z % BandRows, x, i] = ((Color)splats[i / 4][z * cells + x])[i % 4] * (1 - share);
            }
            if (z % BandRows == BandRows - 1)
                data.SetAlphamaps(0, z + 1 - BandRows, band);
        }
    }

    void SetHoles(TerrainData data, string tile)
    {
        Color32[] pixels = ReadPixels("holes" + tile + ".png");
        var solid = new bool[cells, cells];
        for (int z = 0; z < cells; z++)
            for (int x = 0; x < cells; x++)
                solid[z, x] = pixels[z * cells + x].r > 127;
        data.SetHoles(0, 0, solid);
    }

    // As data, past the asset importer and its settings. The first row is the southern one.
    Texture2D ReadPicture(string name)
    {
        var picture = new Texture2D(2, 2, TextureFormat.RGBA32, false, true) { wrapMode = TextureWrapMode.Clamp };
        if (!picture.LoadImage(File.ReadAllBytes(Path.Combine(source, name))))
            throw new InvalidDataException(name + " is damaged");
        return picture;
    }

    Color32[] ReadPixels(string name)
    {
        Texture2D picture = ReadPicture(name);
        Color32[] pixels = picture.GetPixels32();
        UnityEngine.Object.DestroyImmediate(picture);
        return pixels;
    }
}
